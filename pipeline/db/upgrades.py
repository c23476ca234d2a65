"""Running the migrations: one process at a time, in one transaction, after a backup of an SQLite file."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, inspect

from pipeline.db.bundled import MIGRATIONS
from pipeline.db.database import Database
from pipeline.model.errors import OperationError

if TYPE_CHECKING:
    from alembic.config import Config

HEAD = "0012"  # the last migration; known here so that an up-to-date database opens without Alembic


def upgrade(db: Database) -> None:
    with db.reading() as connection:
        if revision_of(connection) == HEAD:
            return
    from alembic import command

    with migrating(db) as connection:
        command.upgrade(alembic_config(connection), HEAD)


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


@contextmanager
def migrating(db: Database) -> Iterator[Connection]:
    """The transaction for a migration, whether we start it or the `alembic` command does."""
    from pipeline.db.rebuilds import keep_tables_whole  # loads Alembic

    try:
        with db.connected() as connection:
            if db.is_sqlite:  # rebuilding a table must not cascade to the rows that refer to it
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                keep_tables_whole(connection)
            db.lock(connection)
            revision = revision_of(connection)
            _refuse_unknown(db, revision)
            if db.is_sqlite and revision not in (None, HEAD):
                _back_up(Path(db.name), Path(f"{db.name}.{revision}.backup"))
            yield connection
    finally:
        db.close()  # that connection is not to be used again


def _refuse_unknown(db: Database, revision: str | None) -> None:
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(alembic_config()).walk_revisions()
    if revision is not None and revision not in {script.revision for script in scripts}:
        raise OperationError(
            f"the database {db.name} is from a newer release, or from another program (its schema is "
            f"{revision}; this release knows up to {HEAD}). Upgrade semester-timetable; nothing was changed"
        )


def _back_up(path: Path, backup: Path) -> None:
    partial = Path(f"{backup}.partial")
    try:
        partial.unlink(missing_ok=True)
        partial.touch(mode=path.stat().st_mode & 0o777)
        with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(partial)) as copy:
            source.backup(copy)
        partial.replace(backup)
    except (OSError, sqlite3.Error) as error:
        partial.unlink(missing_ok=True)
        raise OperationError(
            f"the database {path} was not upgraded, because its backup {backup} cannot be written ({error})"
        ) from None
