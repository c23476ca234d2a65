"""A draft: a run's timetable, and a list of edits that can be undone and redone."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.model.timetable import Placement

ACTIONS = ("move", "swap", "room", "pin", "unpin", "take_off", "make_room", "teacher")

ClassKey = tuple[str, int]  # an assignment, and which of its classes, from 0


class Step(NamedTuple):
    """One class as an edit leaves it."""

    key: ClassKey
    placement: Placement | None  # None is the tray
    pinned: bool = False


class Edit(NamedTuple):
    """What one undo takes back."""

    action: str  # one of ACTIONS
    steps: tuple[Step, ...]
    made_by: str = ""


@dataclass(frozen=True)
class Draft:
    """A run that nobody has edited has a draft too, at version 0."""

    run: int
    version: int = 0  # goes up with every edit, undo, redo and save
    edits: tuple[Edit, ...] = ()
    applied: int = 0  # so many are in force; the others were undone, and can be redone
    changed_by: str = ""
    changed_at: datetime.datetime | None = None

    @property
    def in_force(self) -> tuple[Edit, ...]:
        """The edits that are not undone, oldest first."""
        return self.edits[: self.applied]

    @property
    def editors(self) -> tuple[str, ...]:
        """Whoever made the edits in force."""
        return tuple(dict.fromkeys(edit.made_by for edit in self.in_force))


class StaleDraftError(Exception):
    """A change was refused, because the draft is no longer as its author saw it."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(
            f"{draft.changed_by or 'Someone'} has changed the draft of run {draft.run} meanwhile"
        )
        self.draft = draft
