"""A draft's classes, times and obstacles: in the reader's language, and as the page's script names them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from flows.desk.texts import Texts
from pipeline.editing.editor import Editor
from pipeline.editing.edits import ClassKey, Edit
from pipeline.editing.live_layout import CLASHES, key_of, rooms_of
from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.timetable import Placement, Violation
from pipeline.publishing.owners import period_name, title_of
from pipeline.publishing.words import Words

_LISTED = 4  # names or classes in one obstacle


@dataclass
class Place:
    """A placement, as the script holds it."""

    id: str
    day: int
    period: int
    weeks: str
    room: str | None = None
    parts: tuple[str, ...] = ()


class Obstacle(NamedTuple):
    """A hard violation in three parts: its rule, whom it is about, and the rest."""

    what: str
    who: str
    detail: str


def few(names: list[str], between: str = ", ") -> str:
    """The first few."""
    return between.join(names[:_LISTED]) + "…" * (len(names) > _LISTED)


def signed(cost: float | None, words: Words) -> str:
    """`+5`, `−0.25` or `0`"""
    rounded = round(cost or 0, 2)
    return ("+" if rounded > 0 else "−" if rounded < 0 else "") + words.number(abs(rounded))


class Phrases:
    """For one request. A class's id is made of numbers, so that any name is safe in the page."""

    def __init__(self, editor: Editor, t: Texts) -> None:
        self.editor, self.term, self.t, self.words = editor, editor.term, t, t.words
        self.days = self.words.days(self.term, short=True)

    def id(self, key: ClassKey) -> str:
        return f"{self.editor.layout.demands.index[key[0]]}-{key[1]}"

    def key(self, id: str) -> ClassKey:
        """Undoes `id`. Raises InputError for one that names no class."""
        try:
            i, number = map(int, id.split("-"))
            return self.editor.find(self.term.assignments[i].name, number)
        except (ValueError, IndexError):
            raise InputError(f"this run has no class {shown(id)}") from None

    def place(self, one: Placement) -> dict[str, Any]:
        """As a `Place`."""
        when = {"day": one.day, "period": one.period, "weeks": one.weeks}
        return {"id": self.id(key_of(one)), **when, "room": one.room, "parts": one.parts}

    def placement(self, place: Place) -> Placement:
        start = self.editor.at_start(self.key(place.id), place.day, place.period, place.weeks)
        return start._replace(room=place.room, parts=place.parts)

    def title(self, key: ClassKey) -> str:
        """`Physics, lecture`"""
        row = self.term.assignment[key[0]]
        return ", ".join(filter(None, (title_of(row), self.words.kind(row.kind))))

    def people(self, key: ClassKey) -> str:
        row = self.term.assignment[key[0]]
        return few([*row.teachers, *row.groups])

    def when(self, one: Placement) -> str:
        """`Mon, period 2, odd weeks`"""
        start = self.t("edit.start", day=self.days[one.day], period=period_name(self.term, one.period))
        return ", ".join(filter(None, (start, self.words.weeks(one.weeks))))

    def room(self, one: Placement) -> str:
        return ", ".join(rooms_of(one)) or self.t("edit.no_room")

    def where(self, one: Placement | None) -> str:
        """Its time and its room; or the tray."""
        return " · ".join((self.when(one), *rooms_of(one)[:1])) if one else self.t("edit.in_tray")

    def change(self, cost: float | None) -> str:
        return signed(cost, self.words)

    def obstacle(self, found: Violation, moved: ClassKey | None = None) -> Obstacle:
        """The reference's sentences are English, so another language lists the classes instead."""
        what = self.t.labels["edit"]["checks"].get(found.rule) or self.words.rule(found.rule)
        others = [key for key in found.classes if key != moved and key[0] in self.term.assignment]
        classes = few([self._class(key, found.rule in CLASHES) for key in others], "; ")
        is_told = self.words.lang == "en" and found.rule not in CLASHES
        return Obstacle(what, few(list(found.names)), found.message if is_told else classes)

    def _class(self, key: ClassKey, with_people: bool) -> str:
        placement = self.editor.layout.at.get(key)
        aside = self.people(key) if with_people or not placement else self.when(placement)
        return f"{self.title(key)} ({aside})" if aside else self.title(key)

    def edit(self, edit: Edit) -> str:
        """What an edit did."""
        first, *others = edit.steps
        if edit.action == "teacher" and first.placement:
            return self.t(
                "edit.did.teacher", title=self.title(first.key), names=", ".join(first.placement.teachers)
            )
        told = self.t(
            f"edit.did.{edit.action}", title=self.title(first.key), where=self.where(first.placement)
        )
        return f"{told} {self.t('edit.others_moved', count=len(others))}" if others else told
