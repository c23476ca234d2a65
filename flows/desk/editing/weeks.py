"""The weeks of a draft's groups, teachers and rooms, laid out and worded as on the published pages."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from pipeline.editing.editor import Editor
from pipeline.editing.edits import ClassKey
from pipeline.editing.live_layout import key_of
from pipeline.model.errors import InputError
from pipeline.model.names import Names, look_of, shown
from pipeline.model.term import Term
from pipeline.publishing.edition import Edition
from pipeline.publishing.owners import KINDS, Board, Owner
from pipeline.publishing.plan_pages import Day, Link, Pages
from pipeline.publishing.rendering import templates_for
from pipeline.publishing.week_grid import lay_out
from pipeline.publishing.words import Words
from pipeline.rules.placed_classes import PlacedClass

MOST_WEEKS = 8  # on one page
_FOUND = 20


class Week(NamedTuple):
    """`next_class` gives, for each card of `grids` in turn, the class that it shows."""

    owner: Owner
    grids: list[list[Day]]
    next_class: Callable[[], ClassKey]


class Weeks:
    """One board serves all requests: each fills in only the weeks that it shows."""

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self._board = Board(self.term, ())
        self._links = {owner: Link(owner.name, "") for owner in self._board.everyone}
        self._teachers = {row.name: n for n, row in enumerate(self.term.teachers)}
        self.owners = {owner: look_of(owner.name) for kind in KINDS for owner in self._board.owners[kind]}
        self._parts: dict[str, dict[str, Any]] = {}

    @property
    def term(self) -> Term:
        """As taught: with the teachers that the draft has chosen."""
        return self.editor.term

    def pages(self, words: Words) -> Pages:
        """For one request, since it remembers its cards."""
        return Pages(self._board, words, self._links)

    def parts(self, words: Words) -> dict[str, Any]:
        """What a template needs to draw cards and bells as the published pages do."""
        if words.lang not in self._parts:
            known = templates_for(Edition(self.term, ()), words).globals
            self._parts[words.lang] = {name: known[name] for name in known if name.startswith("html_")}
        return self._parts[words.lang]

    def week(self, pages: Pages, owner: Owner) -> Week:
        board = self._board
        board.entries_of[owner] = [
            board.entry(one.assignment, one.placement) for one in self._classes_of(owner)
        ]
        boxes = sorted(lay_out(board, owner), key=lambda box: box.day)
        classes = [key_of(entry.placement) for box in boxes for entry in box.entries]
        return Week(owner, pages.grids(owner), partial(next, iter(classes)))

    def _classes_of(self, owner: Owner) -> list[PlacedClass]:
        layout = self.editor.layout
        if owner.kind == "room":
            own = layout.in_room.get(owner.name, [])
        elif owner.kind == "teacher":
            own = layout.of_person["teacher"][self._teachers[owner.name]]
        else:
            units = layout.demands.students.units_of[owner.name]
            own = [one for unit in units for one in layout.of_person["group"][unit]]
        return sorted(set(own), key=lambda one: (one.day, one.start, key_of(one)))

    def has(self, owner: Owner, assignment: str) -> bool:
        """Whether the assignment's classes stand in the week of a teacher or a group."""
        demands = self.editor.layout.demands
        if owner.kind == "group":
            return bool(demands.students.units_of[owner.name] & demands.units[demands.index[assignment]])
        return owner.kind == "teacher" and owner.name in self._teachers_of(assignment)

    def _teachers_of(self, assignment: str) -> tuple[str, ...]:
        """While no class is placed, all who might be chosen."""
        layout, row = self.editor.layout, self.term.assignment[assignment]
        return row.teachers if layout.placed[layout.demands.index[assignment]] else row.possible_teachers

    def people_of(self, assignment: str) -> list[Owner]:
        """Its groups, each whole and not by subgroup, and its teachers."""
        row = self.term.assignment[assignment]
        groups = (Owner("group", self._whole(name)) for name in row.groups)
        return list(
            dict.fromkeys([*groups, *(Owner("teacher", name) for name in self._teachers_of(assignment))])
        )

    def _whole(self, group: str) -> str:
        parent = self.term.group[group].parent
        return parent if parent and self.term.group[group].division else group

    def named(self, asked: Iterable[tuple[str, str]]) -> list[Owner]:
        """From an address: names, each after its kind, after `assignment`, or if of any kind after `name`."""
        owners: list[Owner] = []
        for kind, name in asked:
            if kind in (*KINDS, "assignment", "name") and name:
                owners += self._meant(kind, name)
        return list(dict.fromkeys(owners))[-MOST_WEEKS:]

    def _meant(self, kind: str, name: str) -> list[Owner]:
        kinds = [one for one in KINDS if kind in (one, "name")]
        if found := [Owner(one, name) for one in kinds if Owner(one, name) in self.owners]:
            return found
        if kind in ("assignment", "name") and name in self.term.assignment:
            return self._weeks_for(name)
        candidates = [owner for owner in self.owners if owner.kind in kinds]
        if found := [owner for owner in candidates if self.owners[owner] == look_of(name)]:
            return found
        hint = Names(kind, (owner.name for owner in candidates)).hint(name)
        raise InputError(f"This run has no week for {shown(name)}{hint}.")

    def _weeks_for(self, assignment: str) -> list[Owner]:
        """One group's and one teacher's; failing those, its rooms'."""
        people = {owner.kind: owner for owner in reversed(self.people_of(assignment))}
        layout = self.editor.layout
        placed = layout.placed[layout.demands.index[assignment]]
        return sorted(people.values()) or [Owner("room", one.room.name) for one in placed if one.room]

    def first(self) -> list[Owner]:
        """What to show when nobody is asked for."""
        return self._weeks_for(self.term.assignments[0].name)[:1] if self.term.assignments else []

    def search(self, typed: str) -> list[Owner]:
        """Those whose names hold the text; first those that begin with it."""
        key = look_of(typed)
        found = [owner for owner, look in self.owners.items() if key in look]
        return sorted(found, key=lambda owner: not self.owners[owner].startswith(key))[:_FOUND]
