"""Timetables edited by hand: drafts, and what a saved one leaves with its run. Classes count from 1."""

from sqlalchemy import PrimaryKeyConstraint, Table
from sqlalchemy.schema import SchemaItem

from pipeline.db.schema.columns import big, check, flag, metadata, moment, one_of, part_of, text, whole
from pipeline.db.schema.history import of_run, which_class
from pipeline.editing.edits import ACTIONS

drafts = of_run(
    "drafts",
    "The unsaved work on a run's timetable",
    [],
    whole("version", "Goes up with every change, so that a second editor is noticed"),
    whole("applied", "So many of its edits are in force; the others can be redone"),
    text("changed_by", "Who changed it last"),
    moment("changed_at", "When"),
)
draft_edits = Table(
    "draft_edits",
    metadata,
    big("run_id", "The run"),
    whole("number", "From 1"),
    text("action", "move, swap, room, pin, unpin, take_off, make_room or teacher"),
    text("made_by", "Who did it"),
    PrimaryKeyConstraint("run_id", "number"),
    part_of("drafts", run_id="run_id"),
    one_of("action", *ACTIONS),
    comment="A draft's edits, each of which one undo takes back",
)


def _of_edit(name: str, comment: str, *items: SchemaItem) -> Table:
    return Table(
        name,
        metadata,
        big("run_id", "The run"),
        whole("edit", "A number in draft_edits"),
        whole("position", "Its place in the list, from 1"),
        *items,
        PrimaryKeyConstraint("run_id", "edit", "position"),
        part_of("draft_edits", run_id="run_id", edit="number"),
        comment=comment,
    )


draft_steps = _of_edit(
    "draft_steps",
    "Each class as an edit leaves it",
    *which_class(),
    whole("day_number", "A number in days; NULL is unplaced", null=True),
    whole("period", "A number in periods", null=True),
    text("weeks", "all, odd, even, or a list such as 1-8;10", null=True),
    text("room", "NULL is no room", null=True),
    flag("pinned", "Whether it must stay there"),
    check("placed", "(day_number IS NULL) = (period IS NULL) AND (period IS NULL) = (weeks IS NULL)"),
)
draft_step_names = _of_edit(
    "draft_step_names",
    "The lists of those classes",
    whole("step", "A position in draft_steps"),
    text("role", "teacher, student, or part for a real room of a combined one"),
    text("name", "The name"),
)
run_editors = of_run(
    "run_editors",
    "Who made the edits of a saved draft",
    ["position"],
    whole("position", "Its place in the list, from 1"),
    text("name", "A user's name"),
)
run_pins = of_run(
    "run_pins",
    "The classes that are pinned where the run's timetable has them",
    ["assignment", "class_number"],
    *which_class(),
)
