"""A term as rows of the source tables, and the hash by which its snapshot is found."""

import datetime
import hashlib
import json
from collections.abc import Iterable
from typing import Any

from sqlalchemy import Table

from pipeline.db.bulk import Row, numbered
from pipeline.db.schema import exams, source
from pipeline.model.term import Absence, DatedAbsence, Term
from pipeline.model.weeks import ALL


def dataset_values(term: Term) -> dict[str, Any]:
    return {
        "term": term.name,
        "first_day": term.first_day,
        "weeks": term.weeks,
        "time_zone": term.time_zone,
        "default_costs": term.default_costs,
        "defaults_edition": term.defaults_edition,
    }


def rows_of(term: Term) -> dict[Table, list[Row]]:
    """Rows without `id` and `dataset_id`, each table after those that it refers to."""
    rows = _calendar(term) | _people_and_rooms(term) | _assignments(term) | _students(term) | _rules(term)
    rows |= _session(term)
    return {table: rows[table] for table in source.TABLES}


def content_hash(term: Term, rows: dict[Table, list[Row]]) -> str:
    """Of all that makes two terms equal: the order of rows counts, and where they came from does not."""
    content = {
        table.name: [row[:-1] for row in own] if "source" in table.columns else own
        for table, own in rows.items()
        if own
    }
    return hashlib.sha256(json.dumps([dataset_values(term), content], default=str).encode()).hexdigest()


def _lists(owners: Iterable[Any], field: str) -> list[Row]:
    return [(owner.name, item) for owner in owners for item in getattr(owner, field)]


def _when(term: Term, day: int | None, period: int | None) -> Row:
    return (None if day is None else term.days[day], None if period is None else period + 1)


def _parts(owners: Iterable[Any], field: str) -> list[Row]:
    """A list of lists, each item behind its owner and the number of its own list."""
    return [
        (owner.name, number, item)
        for owner in owners
        for number, items in enumerate(getattr(owner, field), 1)
        for item in items
    ]


def _target(kind: str, name: str | None, targets: Iterable[str]) -> Row:
    return tuple(name if kind == target else None for target in targets)


def _calendar(term: Term) -> dict[Table, list[Row]]:
    return {
        source.days: numbered((day,) for day in term.days),
        source.periods: numbered((row.start, row.end, row.name) for row in term.periods),
        source.day_bells: [(*_when(term, row.day, row.period), row.start, row.end) for row in term.day_bells],
        source.holidays: [
            (row.date, row.name, row.to, row.moved_to, row.counted, row.source) for row in term.holidays
        ],
        source.unavailable: [
            *(_absence(term, row, row.weeks, None, None) for row in term.absences),
            *(_absence(term, row, ALL, row.first, row.last) for row in term.dated_absences),
        ],
    }


def _absence(term: Term, row: Absence | DatedAbsence, weeks: str, *dates: datetime.date | None) -> Row:
    who, when = _target(row.kind, row.name, source.TARGETS), _when(term, row.day, row.period)
    return (row.kind, *who, *when, weeks, row.reason, *dates, row.source)


def _people_and_rooms(term: Term) -> dict[Table, list[Row]]:
    return {
        source.teachers: [(row.name, row.department, row.source) for row in term.teachers],
        source.groups: [(row.name, row.size, row.parent, row.division, row.source) for row in term.groups],
        source.group_includes: _lists(term.groups, "includes"),
        source.rooms: [
            (row.name, row.capacity, row.building, row.exam_capacity, row.source) for row in term.rooms
        ],
        source.room_features: _lists(term.rooms, "features"),
        source.room_parts: _parts(term.rooms, "parts"),
        source.travel: [(row.origin, row.destination, row.periods, row.source) for row in term.travel],
    }


def _assignments(term: Term) -> dict[Table, list[Row]]:
    return {
        source.assignments: [
            (
                row.name,
                float(row.per_week),
                row.subject,
                row.kind,
                row.length,
                row.weeks,
                row.needs_room,
                row.priority,
                row.size,
                row.total,
                row.note,
                row.link,
                row.course,
                row.limit,
                row.with_section or None,
                row.source,
            )
            for row in term.assignments
        ],
        source.assignment_teachers: _lists(term.assignments, "sure_teachers"),
        source.assignment_pools: _parts(term.assignments, "pools"),
        source.assignment_groups: _lists(term.assignments, "groups"),
        source.assignment_rooms: _lists(term.assignments, "rooms"),
        source.assignment_features: _lists(term.assignments, "features"),
        source.assignment_tags: _lists(term.assignments, "tags"),
        source.fixed: [
            (row.assignment, *_when(term, row.day, row.period), row.weeks, row.room, row.source)
            for row in term.fixed
        ],
    }


def _students(term: Term) -> dict[Table, list[Row]]:
    return {
        source.students: [(row.name, row.group or None, row.source) for row in term.students],
        source.enrolments: [
            (row.student, row.course, row.assignment or None, row.source) for row in term.enrolments
        ],
    }


def _session(term: Term) -> dict[Table, list[Row]]:
    return {
        exams.sittings: [
            (row.date, row.start, row.minutes, float(row.penalty) or None, row.source)
            for row in term.sittings
        ],
        exams.exams: [
            (row.name, exam.minutes, exam.alone, exam.date, exam.start)
            for row in term.assignments
            if (exam := row.exam)
        ],
    }


def _rules(term: Term) -> dict[Table, list[Row]]:
    rules = list(enumerate(term.rules, 1))
    return {
        source.rules: [
            (
                number,
                rule.rule,
                rule.target if rule.names else f"{rule.target}s",
                rule.value,
                None if rule.weight is None else float(rule.weight),
                rule.subject,
                rule.kind,
                rule.then_kind,
                rule.option,
                rule.source,
            )
            for number, rule in rules
        ],
        source.rule_names: [
            (n, *_target(rule.target, name, source.RULE_TARGETS)) for n, rule in rules for name in rule.names
        ],
        source.rule_times: [(n, *_when(term, *slot)) for n, rule in rules for slot in rule.times],
        source.rule_rooms: [(n, room) for n, rule in rules for room in rule.rooms],
        source.skipped: [(description,) for description in term.skipped],
    }
