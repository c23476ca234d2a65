"""The source rows that were edited at the desk, and the tables that imports replaced."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import Connection, func, insert, select

from pipeline.db.change_log import current_user
from pipeline.db.database import Database
from pipeline.db.schema.columns import as_utc
from pipeline.db.schema.source import datasets
from pipeline.db.schema.source_edits import kept_tables, table_edits


class RowEdit(NamedTuple):
    """A row that was added or removed. A changed row is one of each."""

    table: str
    added: bool
    cells: str
    made_by: str = ""
    made_at: datetime.datetime | None = None


class KeptTables(NamedTuple):
    """A term's source rows as they stood before an import."""

    number: int
    snapshot: int
    replaced_by: str
    replaced_at: datetime.datetime
    is_valid: bool  # else SQL had left errors in them, and they make no term


def record_edits(connection: Connection, term: str, edits: Iterable[RowEdit]) -> None:
    """Log them as made now, in the transaction that makes them."""
    rows = [
        {"table_name": one.table, "added": one.added, "cells": one.cells, "made_by": one.made_by}
        for one in edits
    ]
    if rows:
        connection.execute(insert(table_edits).values(term=term, made_at=func.now()), rows)


def list_edits(db: Database, term: str) -> list[RowEdit]:
    """Oldest first."""
    query = select(table_edits).where(table_edits.c.term == term).order_by(table_edits.c.id)
    with db.reading() as connection:
        return [
            RowEdit(row.table_name, row.added, row.cells, row.made_by, as_utc(row.made_at))
            for row in connection.execute(query)
        ]


def keep_tables(db: Database, term: str, snapshot: int, by: str | None) -> None:
    """Hold a snapshot against pruning, for it to be restored."""
    values = {"term": term, "snapshot_id": snapshot, "replaced_by": by or current_user()}
    with db.writing() as connection:
        connection.execute(insert(kept_tables).values(**values, replaced_at=func.now()))


def list_kept_tables(db: Database, term: str) -> list[KeptTables]:
    """Newest first."""
    query = (
        select(kept_tables, datasets.c.week_count.is_not(None).label("is_valid"))
        .join_from(kept_tables, datasets)
        .where(kept_tables.c.term == term)
        .order_by(kept_tables.c.id.desc())
    )
    with db.reading() as connection:
        return [
            KeptTables(row.id, row.snapshot_id, row.replaced_by, as_utc(row.replaced_at), row.is_valid)
            for row in connection.execute(query)
        ]
