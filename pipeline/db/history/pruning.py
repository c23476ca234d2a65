"""Removing what nobody will look at again."""

import datetime
from typing import NamedTuple

from sqlalchemy import delete, select

from pipeline.db.database import Database
from pipeline.db.schema.history import candidates, publications, runs
from pipeline.db.schema.source import datasets
from pipeline.db.schema.source_edits import kept_tables
from pipeline.model.errors import InputError

_A_CENTURY = 36500  # days


class Pruned(NamedTuple):
    candidates: list[tuple[int, int]]  # run and number
    snapshots: list[int]


def prune(db: Database, *, older_than_days: float = 30, dry_run: bool = False) -> Pruned:
    """Remove old losing candidates, and old snapshots that no run uses.

    A run that was ever published stays whole, as does one that may yet be resumed. So do source rows that
    were kept when an import replaced them.
    """
    if not older_than_days >= 0:
        raise InputError(f"an age of {older_than_days:g} days makes no sense: give 0 or more")
    cutoff = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=min(older_than_days, _A_CENTURY))
    losers = (
        select(candidates.c.run_id, candidates.c.number)
        .join_from(candidates, runs)
        .where(candidates.c.number != runs.c.winner, runs.c.finished_at <= cutoff)
        .where(runs.c.id.not_in(select(publications.c.run_id)))
    )
    unused = select(datasets.c.id).where(
        datasets.c.snapshot, datasets.c.written_at <= cutoff, datasets.c.id.not_in(select(runs.c.snapshot_id))
    )
    unused = unused.where(datasets.c.id.not_in(select(kept_tables.c.snapshot_id)))
    with db.reading() if dry_run else db.writing() as connection:
        pruned = Pruned(
            sorted((run, number) for run, number in connection.execute(losers)),
            sorted(connection.scalars(unused)),
        )
        if not dry_run:
            for run, number in pruned.candidates:
                connection.execute(delete(candidates).filter_by(run_id=run, number=number))
            connection.execute(delete(datasets).where(datasets.c.id.in_(pruned.snapshots)))
    return pruned
