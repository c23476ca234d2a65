"""A remedy for every meeting that is hit, all consistent with each other."""

import datetime
from itertools import chain, islice

from pipeline.semester.clashing_students import new_clashes
from pipeline.semester.decisions import decided
from pipeline.semester.meetings import Action, Change, Meeting, Status
from pipeline.semester.remedies import Kind, Remedies, Remedy
from pipeline.semester.timeline import Semester

CHOICES = 12  # of each kind of remedy, that a meeting tries when it must displace others
MOST_DISPLACED = 2  # by one remedy
MOST_VISITED = 8  # meetings that may be displaced for the sake of one
TRIALS_TO_DISPLACE = 2000  # in all; counted, not timed, so that a proposal and its application agree

Decided = tuple[Meeting, Remedy]


def reschedule(semester: Semester, today: datetime.date) -> list[Decided]:
    """Each meeting that is hit, with its remedy. No other is touched, and the semester is left as it was.

    All are first lifted out. Those that can keep their time go back in, and then the rest are made up.
    One that finds nothing displaces earlier remedies along an augmenting path. Failing that, it is
    made up where the fewest enrolled students clash, or else cancelled.
    """
    semester.check_changeable()
    hit = semester.hit_meetings()
    try:
        planner = _Planner(semester, today, hit)
        planner.plan()
        return [(one, planner.chosen[one.id]) for one in hit]
    finally:
        semester.forget_suppositions()


def as_change(remedy: Remedy, reason: str) -> Change:
    """The entry that carries out a remedy."""
    return Change(
        Action.CANCEL if remedy.kind is Kind.CANCEL else Action.CHANGE, reason, meeting=remedy.meeting
    )


class _Planner:
    def __init__(self, semester: Semester, today: datetime.date, hit: list[Meeting]) -> None:
        self.semester, self.remedies = semester, Remedies(semester, today)
        self.dropped = {one.id for one in hit if semester.is_dropped(one)}
        self.hit = {one.id: one for one in hit}
        self.chosen: dict[str, Remedy] = {}
        self._cancelled = {one.id: decided(semester, one, Status.CANCELLED) for one in hit}
        self._last_trial = 0
        self._wishes: dict[str, list[Remedy]] = {}
        for one in hit:
            self._lift(one.id)

    def plan(self) -> None:
        waiting = [one for one in self.hit.values() if one.id not in self.dropped]
        waiting = [one for one in waiting if not self._take(next(self.remedies.in_place(one), None))]
        waiting = [one for one in waiting if not self._take(next(self.remedies.make_ups(one), None))]
        self._last_trial = self.remedies.trials + TRIALS_TO_DISPLACE
        waiting = [one for one in waiting if not self._displace(one, {one.id})]
        for one in waiting:
            self._take(next(self.remedies.clashing_make_ups(one), None))

    def _remedy(self, meeting: Meeting, visited: set[str]) -> bool:
        free = chain(self.remedies.in_place(meeting), self.remedies.make_ups(meeting))
        return self._take(next(free, None)) or self._displace(meeting, visited)

    def _displace(self, meeting: Meeting, visited: set[str]) -> bool:
        """Each wish that fails adds to `visited`."""
        if self.remedies.trials > self._last_trial:
            return False
        tried = 0
        while len(visited) <= MOST_VISITED and tried < len(wishes := self._wishes_of(meeting)):
            if self._displace_for(meeting, wishes[tried], visited):
                return True
            tried += 1
        return False

    def _displace_for(self, meeting: Meeting, wish: Remedy, visited: set[str]) -> bool:
        """Take a remedy by finding others for those in its way. If that fails, all is as it was."""
        rivals = self._rivals_of(wish.meeting)
        if not 0 < len(rivals) <= MOST_DISPLACED or rivals & visited:
            return False
        visited |= rivals
        before = dict(self.chosen)
        for rival in rivals:
            self._lift(rival)
        if self.remedies.is_sound(wish.meeting, meeting):
            self._take(wish)
            if all(self._remedy(self.hit[rival], visited) for rival in sorted(rivals)):
                return True
        for remedy in before.values():
            self._take(remedy)
        return False

    def _rivals_of(self, wish: Meeting) -> set[str]:
        """The remedies that clash with it. With none, a hard rule is in the way: its people's that day."""
        causes = [one.cause for one in self.semester.obstacles(wish)]
        causes += [one.cause for one in new_clashes(self.semester, wish)]
        clashing = {cause.id for cause in causes if isinstance(cause, Meeting)}
        people = [one for one in self.semester.plan_on(wish.date).resources_of(wish) if one[0] != "room"]
        that_day = {one.id for one in self.semester.on(wish.date, people) if one.takes_place}
        return (clashing or that_day) & self.hit.keys()

    def _wishes_of(self, meeting: Meeting) -> list[Remedy]:
        """What it could have, were it the only one."""
        if meeting.id not in self._wishes:
            before = dict(self.chosen)
            for other in before:
                self._lift(other)
            kinds = self.remedies.in_place(meeting), self.remedies.make_ups(meeting)
            self._wishes[meeting.id] = [wish for kind in kinds for wish in islice(kind, CHOICES)]
            for remedy in before.values():
                self._take(remedy)
        return self._wishes[meeting.id]

    def _lift(self, meeting_id: str) -> None:
        why = "the plan no longer has it" if meeting_id in self.dropped else "no cover, room or time is free"
        self._take(Remedy(Kind.CANCEL, self._cancelled[meeting_id], why))

    def _take(self, remedy: Remedy | None) -> bool:
        if remedy:
            self.chosen[remedy.meeting.id] = remedy
            self.semester.suppose(remedy.meeting)
        return remedy is not None
