"""A session's draft as its page shows it: exams by date and sitting, for everyone or for one owner."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from flows.desk.editing.open_drafts import OpenSession
from flows.desk.editing.phrases import Obstacle, few, signed
from flows.desk.texts import Texts
from flows.desk.visit import Visit
from pipeline.editing.edits import Edit
from pipeline.editing.session_editor import SessionEditor
from pipeline.model.errors import InputError
from pipeline.model.names import look_of, shown
from pipeline.model.timetable import Placement, Violation
from pipeline.publishing.owners import Owner, natural, title_of

_IN_TRAY = 60
_FAULTS = 20
_KINDS = ("group", "teacher", "room", "exam", "student")


class ExamPhrases:
    """Exams, sittings and obstacles in the reader's language."""

    def __init__(self, editor: SessionEditor, t: Texts) -> None:
        self.editor, self.term, self.t, self.words = editor, editor.term, t, t.words

    def title(self, name: str) -> str:
        return title_of(self.term.assignment[name])

    def rooms(self, one: Placement) -> str:
        """`R1`, or for a split exam `R1 (40), R2 (30)`."""
        parts = (f"{part.room} ({part.students})" if one.seating[1:] else part.room for part in one.seating)
        return ", ".join(parts) or self.t("edit.no_room")

    def when(self, one: Placement) -> str:
        """`Mon 7 Jun, 09:00`"""
        return self.words.sitting(self.term.sittings[self.editor.demands.grid.sitting_of(one) or 0].begins)

    def where(self, one: Placement | None) -> str:
        """Its sitting and its rooms; or the tray."""
        return f"{self.when(one)} · {self.rooms(one)}" if one else self.t("edit.in_tray")

    def change(self, cost: float | None) -> str:
        return signed(cost, self.words)

    def obstacle(self, found: Violation, moved: str = "") -> Obstacle:
        """The reference's sentences are English, so another language lists the exams instead."""
        what = self.t.labels["edit"]["checks"].get(found.rule) or self.words.rule(found.rule)
        others = [
            self.title(name) for name, _ in found.classes if name != moved and name in self.term.assignment
        ]
        detail = found.message if self.words.lang == "en" else few(others, "; ")
        return Obstacle(what, few(list(found.names)), detail)

    def edit(self, edit: Edit) -> str:
        """What an edit did."""
        step = edit.steps[0]
        return self.t(
            f"edit.did.{edit.action}", title=self.title(step.key[0]), where=self.where(step.placement)
        )


def owners_of(editor: SessionEditor) -> list[Owner]:
    """All whom the page can be narrowed to."""
    term = editor.term
    tables: tuple[Sequence[Any], ...] = (
        term.groups,
        term.teachers,
        term.rooms,
        term.assignments,
        term.students,
    )
    return [Owner(kind, row.name) for kind, rows in zip(_KINDS, tables, strict=True) for row in rows]


def owner_shown(visit: Visit, editor: SessionEditor) -> Owner | None:
    """Whom the address names, after their kind or after `name`. None is everyone."""
    for kind, name in visit.request.query_params.multi_items():
        if kind in (*_KINDS, "name") and name.strip():
            owners = [one for one in owners_of(editor) if kind in (one.kind, "name")]
            found = [one for one in owners if one.name == name]
            if not (found := found or [one for one in owners if look_of(one.name) == look_of(name)]):
                raise InputError(visit.t("edit.exams.unknown", name=shown(name)))
            return found[0]
    return None


def _exams_of(editor: SessionEditor, owner: Owner | None) -> list[int]:
    """A teacher's are those that they examine or invigilate; an exam's, all that share anybody with it."""
    rows, examinees = editor.term.assignments, editor.demands.examinees
    if owner is None:
        return list(range(len(rows)))
    if owner.kind == "student":
        return [i for one in examinees.selected("student", (owner.name,)) for i in one.exams]
    if owner.kind == "group":
        units = examinees.students.units_of[owner.name]
        return list({i for one in examinees.cohorts if one.units & units for i in one.exams})
    if owner.kind == "exam":
        exam, people = examinees.index[owner.name], (*examinees.cohorts, *examinees.examiners)
        return list({exam, *(i for one in people if exam in one.exams for i in one.exams)})
    parts = [(i, part) for i, one in editor.placed.items() for part in one.placement.seating]
    if owner.kind == "room":
        return [i for i, part in parts if part.room == owner.name]
    examined = (i for i, row in enumerate(rows) if owner.name in row.teachers)
    return list({*examined, *(i for i, part in parts if owner.name in part.invigilators)})


def exam_board_of(visit: Visit, work: OpenSession) -> dict[str, Any]:
    """The context of the template `exam_board.html`."""
    editor, term, owner = work.editor, work.editor.term, owner_shown(visit, work.editor)
    theirs = sorted(_exams_of(editor, owner), key=lambda i: natural(term.assignments[i].name))
    at = defaultdict(list)
    for i in theirs:
        if i in editor.placed:
            at[editor.placed[i].when.number].append(i)
    tray = [i for i in dict.fromkeys([*theirs, *range(len(term.assignments))]) if i not in editor.placed]
    dates: dict[datetime.date, dict[datetime.time, int]] = defaultdict(dict)
    for number, sitting in enumerate(term.sittings):
        dates[sitting.date][sitting.start] = number
    here = f"/edit/{work.run.id}/exams"
    return {
        "run": work.run,
        "draft": work.draft,
        "editor": editor,
        "say": ExamPhrases(editor, visit.t),
        "owner": owner,
        "here": here,
        "address": visit.url(here, **dict([owner] if owner else [])),
        "dates": dates,
        "starts": [period.start for period in term.periods],
        "at": at,
        "unplaced": len(tray),
        "tray": tray[:_IN_TRAY],
        "faults": editor.faults[:_FAULTS],
        "at_fault": {name for found in editor.faults for name, _ in found.classes},
    }
