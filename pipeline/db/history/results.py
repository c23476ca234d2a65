"""How a run ended: its winner, the winner's violations, and its findings."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Table, delete, func, select, update

from pipeline.db.bulk import Row, analyse, insert_rows, numbered
from pipeline.db.database import Database
from pipeline.db.datasets.derivation import winner_rows
from pipeline.db.datasets.session_derivation import session_winner_rows
from pipeline.db.datasets.terms import load_snapshot
from pipeline.db.history import liveness
from pipeline.db.history.candidate_rows import read_candidate, read_timetable, write_candidate
from pipeline.db.history.runs import get_run, read_run
from pipeline.db.schema import history
from pipeline.db.schema.history import runs
from pipeline.model.errors import InputError
from pipeline.model.settings import Candidate
from pipeline.model.timetable import Finding, Timetable, Violation
from pipeline.model.verdict import status_of


def finish_run(
    db: Database,
    run: int,
    winner: Candidate | None,
    findings: Sequence[Finding] = (),
    *,
    stopped: bool = False,
) -> None:
    """End a run in one transaction. No winner means that the term was proved impossible."""
    status, rows = status_of(winner, findings), {}
    if winner:
        term = load_snapshot(db, get_run(db, run).snapshot)
        derive = session_winner_rows if term.is_session else winner_rows
        rows = _violation_rows(winner.score.violations) | derive(term, winner.timetable)
    outcome = {"status": status, "winner": winner and winner.number, "stopped": stopped}
    with db.writing() as connection:
        written = select(runs.c.id).filter_by(**outcome).where(liveness.is_ours(run))
        if connection.scalar(written) is None:  # else this is a retry, and only the reply was lost
            liveness.confirm(db, connection, run)
            grown = write_candidate(connection, run, winner) if winner else []
            _write_findings(connection, run, findings)
            analyse(db, connection, grown + insert_rows(connection, (run,), rows))
            connection.execute(update(runs).where(runs.c.id == run).values(**outcome, finished_at=func.now()))
    liveness.release(db, run)


def store_findings(db: Database, run: int, findings: Sequence[Finding]) -> None:
    """Replace the findings of a run that is under way."""
    with db.writing() as connection:
        liveness.confirm(db, connection, run)
        _write_findings(connection, run, findings)


def load_findings(db: Database, run: int) -> list[Finding]:
    with db.reading() as connection:
        names = _lists(connection, history.finding_names, run)
        sources = _lists(connection, history.finding_sources, run)
        return [
            Finding(
                row.code, row.severity, row.message, _words(names[row.number]), _words(sources[row.number])
            )
            for row in _rows(connection, history.findings, run)
        ]


def load_winner(db: Database, run: int) -> Candidate:
    """With its violations as they were judged at the time."""
    with db.reading() as connection:
        winner = read_candidate(connection, run, _winner_number(db, connection, run))
        return replace(winner, score=replace(winner.score, violations=_read_violations(connection, run)))


def load_timetable(db: Database, run: int) -> Timetable:
    with db.reading() as connection:
        return read_timetable(connection, run, _winner_number(db, connection, run))


def _winner_number(db: Database, connection: Connection, run: int) -> int:
    found = read_run(db, connection, run)
    if found.winner is None:
        raise InputError(
            f"run {run} has no timetable (status: {found.status}): choose one from `timetable runs`"
        )
    return found.winner


def _listed(lists: Iterable[Iterable[Row]]) -> list[Row]:
    """Each item behind its list's number and its own."""
    return [(number, *row) for number, items in enumerate(lists, 1) for row in numbered(items)]


def _write_findings(connection: Connection, run: int, findings: Sequence[Finding]) -> None:
    connection.execute(delete(history.findings).where(history.findings.c.run_id == run))
    rows = {
        history.findings: numbered((row.code, row.severity, row.message) for row in findings),
        history.finding_names: _listed(zip(row.names) for row in findings),
        history.finding_sources: _listed(zip(row.sources) for row in findings),
    }
    insert_rows(connection, (run,), rows)


def _violation_rows(violations: Sequence[Violation]) -> dict[Table, list[Row]]:
    return {
        history.violations: numbered(
            (row.rule, row.hard, float(row.amount), row.cost, row.message) for row in violations
        ),
        history.violation_classes: _listed([(name, n + 1) for name, n in row.classes] for row in violations),
        history.violation_names: _listed(zip(row.names) for row in violations),
    }


def _read_violations(connection: Connection, run: int) -> tuple[Violation, ...]:
    classes = _lists(connection, history.violation_classes, run)
    names = _lists(connection, history.violation_names, run)
    return tuple(
        Violation(
            row.rule,
            row.hard,
            row.amount,
            row.cost,
            row.message,
            tuple((name, number - 1) for name, number in classes[row.number]),
            _words(names[row.number]),
        )
        for row in _rows(connection, history.violations, run)
    )


def _rows(connection: Connection, table: Table, run: int) -> list[Any]:
    return list(connection.execute(select(table).where(table.c.run_id == run).order_by(*table.primary_key)))


def _lists(connection: Connection, table: Table, run: int) -> dict[int, list[Any]]:
    """Undoes `_listed`."""
    lists = defaultdict(list)
    for _run, number, _position, *item in _rows(connection, table, run):
        lists[number].append(item)
    return lists


def _words(items: list[Any]) -> tuple[str, ...]:
    return tuple(word for (word,) in items)
