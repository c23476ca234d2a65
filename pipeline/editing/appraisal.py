"""What moving a few classes would break and cost. The reference's rules judge only what they touch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from math import fsum
from typing import NamedTuple

from pipeline.editing.concerns import Concern, Concerns, LocalJudge
from pipeline.editing.edits import ClassKey
from pipeline.model.timetable import Placement, Violation

Changes = Mapping[ClassKey, Placement | None]  # None takes a class off
Findings = list[list[Violation]]  # for each of a concern's hard rules, or of its weighted ones
_Seen = tuple[tuple[ClassKey, Placement | None], ...]  # the changes that one concern can see


class Appraisal(NamedTuple):
    """`obstacles` are the hard violations for which the changes would be to blame.

    Those are a moved class's clashes, absences and unfit room, and the breaches of a rule that is then broken
    further for someone than it is now, or than it would be with the moved classes off.
    """

    obstacles: tuple[Violation, ...]
    cost_change: float | None  # None if it is blocked, and was not appraised in full

    @property
    def free(self) -> bool:
        """Whether no hard rule stands in the way."""
        return not self.obstacles


class Footing(NamedTuple):
    """How the real timetable stands, and what any change on this layout would bring with it."""

    broken: frozenset[str]  # the hard rules that are broken already
    obstacles: tuple[Violation, ...] = ()
    cost_change: float = 0.0


def blocked_by(faults: Iterable[Violation]) -> Appraisal:
    """For clashes, absences and unfit rooms. A clash of two moved classes is told once."""
    distinct = {(one.rule, frozenset(one.classes), one.names): one for one in faults}
    return Appraisal(tuple(distinct.values()), None)


class Appraiser:
    """Tries changes on the layout itself, and remembers what each concern made of them."""

    def __init__(self, concerns: Concerns, footing: Footing) -> None:
        self.concerns, self.layout, self.footing = concerns, concerns.layout, footing
        self.work = 0  # concerns judged so far
        self._before: dict[ClassKey, Placement | None] = {}  # of the classes that are on trial
        self._judge = LocalJudge(concerns)
        self._known: dict[tuple[Concern, bool, _Seen], Findings] = {}

    def now(self, key: ClassKey) -> Placement | None:
        """Where a class really is."""
        return self._before[key] if key in self._before else self.layout.at.get(key)

    def arrange(self, changes: Changes, leaving: ClassKey | None = None) -> None:
        """Make the layout show just these changes. The class `leaving` may stay wherever it is."""
        for key, placement in {**self._before, **changes}.items():
            if key != leaving and self.layout.at.get(key) != placement:
                self._before.setdefault(key, self.layout.at.get(key))
                self.layout.put(key, placement)
                self._judge = LocalJudge(self.concerns)

    def appraise(self, changes: Changes, in_full: bool = False) -> Appraisal:
        """Unless `in_full`, a clash or an absence ends the inquiry, and what is blocked is not priced."""
        self.arrange(changes, leaving=next(iter(changes)) if len(changes) == 1 else None)
        direct = (found for one in changes.values() if one for found in self.layout.faults_of(one))
        obstacles = list(blocked_by(direct).obstacles)
        if in_full or not obstacles:
            obstacles += [*self.footing.obstacles, *self._broken_rules(changes)]
        return Appraisal(tuple(obstacles), self.cost_change(changes) if in_full or not obstacles else None)

    def cost_change(self, changes: Changes) -> float:
        """How much more the timetable would cost."""
        touched = [concern for concern in self._seen_by(changes) if concern.weighted]

        def costs(trial: Changes) -> list[float]:
            findings = self._findings(touched, trial, hard=False).values()
            return [found.cost for rules in findings for of_rule in rules for found in of_rule]

        return round(fsum(costs(changes)) - fsum(costs({})) + self.footing.cost_change, 9) + 0.0  # never -0.0

    def _broken_rules(self, changes: Changes) -> list[Violation]:
        touched = [concern for concern in self._seen_by(changes) if concern.hard]
        after = self._findings(touched, changes, hard=True)
        suspects = [concern for concern in touched if any(after[concern])]
        now = self._broken_now(suspects)
        already = [concern for concern in suspects if any(now[concern])]
        without = now | self._findings(already, dict.fromkeys(changes), hard=True)
        worse, standing = [], set()
        for concern in suspects:
            for rule, *found in zip(
                concern.hard, after[concern], now[concern], without[concern], strict=True
            ):
                then, *otherwise = (sum(one.amount for one in own) for own in found)
                if then > min(otherwise):
                    worse.append((rule, concern))
                    standing |= set(map(gist_of, found[1])) & set(map(gist_of, found[2]))
        if not worse:
            return []
        self.arrange(changes)
        broken = self._judge.together(worse)
        return [found for found in broken if gist_of(found) not in standing] or broken

    def _broken_now(self, concerns: list[Concern]) -> dict[Concern, Findings]:
        broken = self.footing.broken
        found = self._findings(concerns if broken else [], {}, hard=True)
        return {
            concern: [found[concern][n] if rule.rule in broken else [] for n, rule in enumerate(concern.hard)]
            for concern in concerns
        }

    def _seen_by(self, changes: Changes) -> dict[Concern, _Seen]:
        seen: dict[Concern, _Seen] = defaultdict(tuple)
        for key in sorted(changes):
            for concern in self.concerns.of(key[0], (changes[key], self.now(key))):
                seen[concern] += ((key, changes[key]),)
        return seen

    def _findings(self, concerns: list[Concern], changes: Changes, hard: bool) -> dict[Concern, Findings]:
        seen = self._seen_by(changes) if concerns else {}
        keys = {concern: (concern, hard, seen.get(concern, ())) for concern in concerns}
        if unknown := [concern for concern in concerns if keys[concern] not in self._known]:
            self.arrange(changes)
            self.work += len(unknown)
        for concern in unknown:
            rules = concern.hard if hard else concern.weighted
            self._known[keys[concern]] = [
                list(self._judge.violations(one, [concern.members])) for one in rules
            ]
        return {concern: self._known[key] for concern, key in keys.items()}


def gist_of(violation: Violation) -> tuple[object, ...]:
    """What stays the same when several subgroups share it."""
    return violation.rule, violation.amount, violation.classes


@contextmanager
def appraising(concerns: Concerns, footing: Footing) -> Iterator[Appraiser]:
    """However the block is left, the layout is as it was."""
    appraiser = Appraiser(concerns, footing)
    try:
        yield appraiser
    finally:
        appraiser.arrange({})
