"""What one weekly plan shows on the page of a group, teacher, room, course or student."""

import math
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import NamedTuple
from urllib.parse import quote

from pipeline.model.term import Assignment, Term
from pipeline.model.weeks import ALL, EVEN, ODD, week_numbers
from pipeline.publishing.folder import file_of
from pipeline.publishing.owners import Board, Entry, Owner, bells, period_name, tint_of, title_of, web_address
from pipeline.publishing.week_grid import WIDTH, Box, lay_out
from pipeline.publishing.words import Words

_DAYS_ACROSS = 7  # a longer cycle is shown as several grids
_LANDSCAPE_PERIODS = 10
_LINK_LETTERS = 48

Bell = tuple[int, str, tuple[str, ...]]  # a period's number from 0, its name and its times


class Link(NamedTuple):
    name: str
    href: str  # from the site's root; blank for plain text


class Mark(NamedTuple):
    """How a card tells of a change."""

    label: str
    remark: str
    is_gone: bool  # the class is not held here, or not by this owner
    is_booking: bool


class Card(NamedTuple):
    """A class in words. It leaves out what the page's heading already says."""

    title: str
    kind: str
    tint: int
    teachers: tuple[Link, ...]
    vacancy: bool
    groups: tuple[Link, ...]
    rooms: tuple[Link, ...]
    weeks: str = ""
    week_numbers: str = ""  # blank for all
    span: str = ""  # of a class longer than a period, or at other times than those at the side
    note: str = ""
    link: Link | None = None  # to another site
    mark: Mark | None = None


class Slot(NamedTuple):
    """The boxes that start in one period of a day."""

    bell: Bell
    boxes: list[tuple[tuple[int, int, int, int], list[Card]]]  # top, left, bottom, right


class Day(NamedTuple):
    name: str
    share: float  # of the grid's width
    slots: list[Slot]  # from the first class to the last
    has_own_bells: bool = False


class DayBells:
    """A day's bells, beside the usual ones of the term whose bells stand at the grid's side."""

    def __init__(self, term: Term, day: int | None, side: Term, words: Words) -> None:
        self.term, self.day, self.words = term, day, words
        self.periods = bells_of(term, day)
        self.differing = {number for number, _, _ in set(self.periods) - set(bells_of(side, None))}

    def bell(self, period: int) -> Bell:
        """A change may outlast its period, which then has only a number."""
        return self.periods[period] if period < len(self.periods) else (period, str(period + 1), ())

    def span(self, periods: range) -> str:
        """What a card must say of its time."""
        if len(periods) == 1 and periods.start not in self.differing:
            return ""
        times = bells(self.term, periods, self.day) if periods.stop <= len(self.periods) else ()
        if len(times) == 2 or len(periods) == 1:
            return "–".join(times)
        return self.words.counted("periods", len(periods))


def bells_of(term: Term, day: int | None) -> tuple[Bell, ...]:
    """Of each period; with no day, the usual ones."""
    return tuple(
        (p, period_name(term, p), bells(term, range(p, p + 1), day)) for p in range(len(term.periods))
    )


def links_to(owners: Iterable[Owner]) -> dict[Owner, Link]:
    """To their pages."""
    return {owner: Link(owner.name, quote(file_of(owner, ".html"))) for owner in owners}


def section_links(
    row: Assignment, links: Mapping[Owner, Link], owner: Owner | None = None
) -> tuple[Link, ...]:
    """A section's name, which leads to its course unless the page is the course's own. Else nothing."""
    if not row.course:
        return ()
    course = Owner("course", row.course)
    return (Link(row.name, links[course].href if course in links and course != owner else ""),)


class Pages:
    """One board's headings, days and cards. `links` has every owner that a card may name."""

    def __init__(self, board: Board, words: Words, links: Mapping[Owner, Link] | None = None) -> None:
        self.board, self.term, self.words = board, board.term, words
        self.links = links_to(board.everyone) if links is None else links
        self._cards: dict[tuple[Entry, Owner | None, bool, DayBells], Card] = {}
        self.day_names = words.days(self.term)
        self.departments = {row.name: row.department for row in self.term.teachers}
        self.side = bells_of(self.term, None)
        self.periods = [(name, times) for _, name, times in self.side]
        self.day_bells = [DayBells(self.term, day, self.term, words) for day in range(len(self.term.days))]
        self.grid_count = math.ceil(len(self.term.days) / _DAYS_ACROSS)
        self.portrait = self.grid_count * len(self.side) > _LANDSCAPE_PERIODS
        self._crossings: dict[str, dict[str, None]] = {}
        for name, subgroups in board.crossings.items():
            for group in (*subgroups, *(self.term.group[one].parent or one for one in subgroups)):
                self._crossings.setdefault(group, {})[name] = None

    def linked(self, kind: str, names: Iterable[str]) -> tuple[Link, ...]:
        return tuple([self.links[Owner(kind, name)] for name in names])

    # The heading

    def subgroups(self, owner: Owner) -> tuple[Link, ...]:
        divisions = self.board.divisions.get(owner.name, {}) if owner.kind == "group" else {}
        return self.linked("group", (name for names in divisions.values() for name in names))

    def crossings(self, owner: Owner) -> tuple[Link, ...]:
        """The pages of single students that a subgroup, or its group, leads to."""
        return self.linked("group", self._crossings.get(owner.name, ()) if owner.kind == "group" else ())

    def parents(self, owner: Owner) -> tuple[Link, ...]:
        if owner.kind == "student":
            group = self.board.students.group_of.get(owner.name)
            return self.linked("group", [group] if group else [])
        if owner.kind != "group":
            return ()
        row = self.term.group.get(owner.name)
        return self.linked(
            "group", [row.parent] if row and row.parent else self.board.crossings.get(owner.name, ())
        )

    def role(self, owner: Owner) -> str:
        if owner.kind == "group" and owner.name in self.board.crossings:
            return self.words("crossing")
        return self.words("subgroup" if owner.kind == "group" and self.parents(owner) else owner.kind)

    def subjects(self, course: str) -> list[str]:
        """Those of its sections, where they say more than its name."""
        named = dict.fromkeys(row.subject for row in self.board.sections.get(course, ()))
        return [subject for subject in named if subject not in ("", course)]

    def full_name(self, owner: Owner) -> str:
        """What it is listed and found as: a course's name may be only a code."""
        return (
            " · ".join([owner.name, *self.subjects(owner.name)[:1]]) if owner.kind == "course" else owner.name
        )

    def facts(self, owner: Owner) -> list[str]:
        facts = []
        if owner.kind == "teacher":
            facts = [self.departments.get(owner.name, "")]
        elif owner.kind == "group":
            size = self.board.students.size_of.get(owner.name)
            facts = [self.words.counted("students", size) if size else ""]
        elif owner.kind == "course":
            facts = self.subjects(owner.name)
        elif owner.kind == "room" and (room := self.term.room.get(owner.name)):
            seats = self.words.counted("seats", room.capacity) if room.capacity is not None else ""
            facts = [room.building, seats, ", ".join(room.features)]
        return [fact for fact in facts if fact]

    def alternates(self, owner: Owner) -> bool:
        return any(entry.placement.weeks in (ODD, EVEN) for entry in self.board.entries_of[owner])

    def clashes(self, owner: Owner) -> list[str]:
        """For a student: each pair of their assignments that meet at once."""
        if owner.kind != "student":
            return []
        at = self.board.attendance.at
        pairs = (
            self.words("clash_of", one=one.assignment.name, other=other.assignment.name)
            for one, other in combinations(self.board.entries_of[owner], 2)
            if one.meets(other) and owner.name in at(one.assignment).shared_with(at(other.assignment))
        )
        return list(dict.fromkeys(pairs))

    # The week

    def grids(self, owner: Owner) -> list[list[Day]]:
        """The weekly plan's days, in as many rows as they need."""
        boxes: list[list[Box]] = [[] for _ in self.term.days]
        for box in lay_out(self.board, owner):
            boxes[box.day].append(box)
        days = [self.day(owner, *own, {}) for own in zip(self.day_names, boxes, self.day_bells, strict=True)]
        across = math.ceil(len(days) / self.grid_count)
        return [days[first : first + across] for first in range(0, len(days), across)]

    def day(
        self, owner: Owner, name: str, boxes: list[Box], times: DayBells, marks: Mapping[Entry, Mark | None]
    ) -> Day:
        """One day's boxes, as cards."""
        if not boxes:
            return Day(name, 0.75, [])
        busy = range(boxes[0].top // 2, (max(box.bottom for box in boxes) + 1) // 2)
        slots = {period: Slot(times.bell(period), []) for period in busy}
        for box in boxes:
            cards = [
                self.placed(owner, one, times, marks.get(one), box.continues(one)) for one in box.entries
            ]
            slots[box.top // 2].boxes.append(((box.top, box.left, box.bottom, box.right), cards))
        lanes = WIDTH // min(box.right - box.left for box in boxes)
        return Day(
            name, round(0.4 + 0.6 * lanes, 1), list(slots.values()), not times.differing.isdisjoint(busy)
        )

    def card(self, owner: Owner, assignment: Assignment) -> Card:
        groups = () if (owner.kind, assignment.groups) == ("group", (owner.name,)) else assignment.groups
        return Card(
            title=title_of(assignment),
            kind=self.words.kind(assignment.kind),
            tint=tint_of(assignment),
            teachers=self._others(owner, "teacher", assignment.teachers),
            vacancy=not assignment.teachers,
            groups=self.linked("group", groups) + section_links(assignment, self.links, owner),
            rooms=(),
            note=assignment.note,
            link=outside_link(assignment.link) if assignment.link else None,
        )

    def placed(
        self, owner: Owner, entry: Entry, times: DayBells, mark: Mark | None = None, continues: bool = False
    ) -> Card:
        """A class reads the same for all students, and for all the groups that it does not name."""
        named = entry.assignment.groups == (owner.name,) if owner.kind == "group" else owner.kind != "student"
        key = entry, owner if named else None, continues, times
        if key not in self._cards:
            weeks = entry.placement.weeks
            self._cards[key] = self.card(owner, entry.assignment)._replace(
                rooms=self._others(owner, "room", entry.rooms),
                weeks=self.words.weeks(weeks),
                week_numbers="" if weeks == ALL else " ".join(map(str, week_numbers(entry.weeks))),
                span=self.words("continued") if continues else times.span(entry.periods),
            )
        return _marked(self._cards[key], mark)

    def _others(self, owner: Owner, kind: str, names: tuple[str, ...]) -> tuple[Link, ...]:
        return self.linked(kind, (name for name in names if (kind, name) != owner))


def _marked(card: Card, mark: Mark | None) -> Card:
    return card._replace(mark=mark, vacancy=card.vacancy and not mark.is_booking) if mark else card


def outside_link(text: str) -> Link:
    """Anything but a web address stays text."""
    if not (address := web_address(text)):
        return Link(text, "")
    shown = text.partition("://")[2]
    return Link(shown if len(shown) <= _LINK_LETTERS else f"{shown[:_LINK_LETTERS]}…", address)
