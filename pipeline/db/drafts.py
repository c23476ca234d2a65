"""Drafts in the database. Each change names the version that its author saw, and is refused on any other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Table, delete, func, insert, select, update

from pipeline.db.bulk import Row, insert_rows, numbered
from pipeline.db.database import Database
from pipeline.db.history.runs import read_run
from pipeline.db.schema.columns import as_utc
from pipeline.db.schema.drafts import draft_edits, draft_step_names, draft_steps, drafts
from pipeline.editing.edits import Draft, Edit, StaleDraftError, Step
from pipeline.model.errors import InputError
from pipeline.model.timetable import Placement, Seating


def load_draft(db: Database, run: int) -> Draft:
    """The draft of a run, which is empty until its first edit."""
    with db.reading() as connection:
        return _read_draft(connection, run)


def draft_version(db: Database, run: int) -> int:
    """Enough to tell whether a draft that was read earlier still stands."""
    with db.reading() as connection:
        return connection.scalar(select(drafts.c.version).where(drafts.c.run_id == run)) or 0


def unsaved_drafts(db: Database) -> list[Draft]:
    """Those with an edit in force, the last changed first."""
    query = select(drafts.c.run_id).where(drafts.c.applied > 0).order_by(drafts.c.changed_at.desc())
    with db.reading() as connection:
        return [_read_draft(connection, run) for run in list(connection.scalars(query))]


def add_edit(db: Database, seen: Draft, edit: Edit) -> Draft:
    """Put the edit after those in force, and give the draft. The undone ones can then no longer be redone."""
    number = seen.applied + 1
    with _changing(db, seen, number, edit.made_by) as connection:
        undone = (draft_edits.c.run_id == seen.run) & (draft_edits.c.number >= number)
        connection.execute(delete(draft_edits).where(undone))
        rows = {
            draft_edits: [(edit.action, edit.made_by)],
            draft_steps: numbered(map(_step_row, edit.steps)),
            draft_step_names: numbered(_name_rows(edit.steps)),
        }
        insert_rows(connection, (seen.run, number), rows)
    return Draft(seen.run, seen.version + 1, (*seen.in_force, edit), number, edit.made_by)


def wind_to(db: Database, seen: Draft, applied: int, by: str) -> Draft:
    """Undo or redo, until so many edits are in force, and give the draft."""
    if not 0 <= applied <= len(seen.edits):
        raise InputError(f"the draft of run {seen.run} has nothing to {'undo' if applied < 0 else 'redo'}")
    with _changing(db, seen, applied, by):
        return Draft(seen.run, seen.version + 1, seen.edits, applied, by)


@contextmanager
def _changing(db: Database, seen: Draft, applied: int, by: str) -> Iterator[Connection]:
    """The transaction that makes the next version. Raises StaleDraftError if another has done so."""
    values = {"version": seen.version + 1, "applied": applied, "changed_by": by, "changed_at": func.now()}
    own = drafts.c.run_id == seen.run
    with db.writing() as connection:
        version = connection.scalar(select(drafts.c.version).where(own))
        if (version or 0) != seen.version:
            raise StaleDraftError(_read_draft(connection, seen.run))
        if version is None:
            read_run(db, connection, seen.run)  # to say so in words if it is gone
            connection.execute(insert(drafts).values(run_id=seen.run, **values))
        else:
            connection.execute(update(drafts).where(own).values(values))
        yield connection


def _step_row(step: Step) -> Row:
    (name, number), placed = step.key, step.placement
    where = (placed.day + 1, placed.period + 1, placed.weeks, placed.room) if placed else (None,) * 4
    return (name, number + 1, *where, step.pinned)


def _name_rows(steps: Iterable[Step]) -> Iterator[Row]:
    for position, step in enumerate(steps, 1):
        if one := step.placement:
            for role, names in (("part", one.parts), ("teacher", one.teachers), ("student", one.students)):
                yield from ((position, role, name) for name in names)
            for n, part in enumerate(one.seating):
                yield position, "exam room", part.room
                yield position, "exam students", str(part.students)
                yield from ((position, f"invigilator {n + 1}", name) for name in part.invigilators)


def _read_draft(connection: Connection, run: int) -> Draft:
    def rows(table: Table) -> list[Any]:
        return list(connection.execute(select(table).filter_by(run_id=run).order_by(*table.primary_key)))

    found = rows(drafts)
    if not found:
        return Draft(run)
    names: dict[tuple[int, int], dict[str, tuple[str, ...]]] = defaultdict(lambda: defaultdict(tuple))
    for row in rows(draft_step_names):
        names[row.edit, row.step][row.role] += (row.name,)
    steps: dict[int, tuple[Step, ...]] = defaultdict(tuple)
    for row in rows(draft_steps):
        steps[row.edit] += (_step_of(row, names[row.edit, row.position]),)
    edits = tuple(Edit(row.action, steps[row.number], row.made_by) for row in rows(draft_edits))
    (head,) = found
    return Draft(run, head.version, edits, head.applied, head.changed_by, as_utc(head.changed_at))


def _step_of(row: Any, names: dict[str, tuple[str, ...]]) -> Step:
    key = (row.assignment, row.class_number - 1)
    if row.day_number is None:
        return Step(key, None)
    placement = Placement(*key, row.day_number - 1, row.period - 1, row.weeks, row.room, names["part"])
    if names["exam room"]:
        parts = enumerate(zip(names["exam room"], names["exam students"], strict=True), 1)
        seating = tuple(
            Seating(room, int(students), names[f"invigilator {n}"]) for n, (room, students) in parts
        )
        placement = placement.with_seating(seating)
    return Step(key, placement.with_people(names["teacher"], names["student"]), row.pinned)
