"""Fixtures for real databases: an SQLite file, and a PostgreSQL server of the test session's own."""

import itertools
import shutil
import subprocess

import pytest
from sqlalchemy import make_url, text

from benchmarks.temporary_postgres import ABSENT, TemporaryPostgres, find_programs
from pipeline.db.connection import open_database


class Postgres(TemporaryPostgres):
    """Gives each test a database of its own."""

    def __init__(self):
        super().__init__(durable=False)
        self.numbers = itertools.count(1)
        self.template = None

    def execute(self, statement):
        import psycopg

        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self, migrated=False):
        """The URL of a new database: empty, or copied from one that has the schema."""
        if migrated and not self.template:
            url = self.new_database()
            open_database(url).close()
            self.template = make_url(url).database
        name = f"test_{next(self.numbers)}"
        self.execute(f"CREATE DATABASE {name}" + (f" TEMPLATE {self.template}" if migrated else ""))
        return self.url(name)


@pytest.fixture(scope="session")
def postgres():
    pytest.importorskip("psycopg")
    if not find_programs():
        pytest.skip(ABSENT)
    with Postgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    return postgres.new_database()


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path / 'timetable.db'}"


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    """An empty database of each kind."""
    return request.getfixturevalue(f"{request.param}_url")


@pytest.fixture(scope="session")
def migrated_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("migrated") / "timetable.db"
    open_database(path).close()
    return path


@pytest.fixture
def sqlite_db(migrated_file, tmp_path):
    with open_database(shutil.copy(migrated_file, tmp_path)) as db:
        yield db


@pytest.fixture
def postgres_db(postgres):
    with open_database(postgres.new_database(migrated=True)) as db:
        yield db


@pytest.fixture(params=["sqlite", "postgres"])
def db(request):
    """A copy of a migrated database, which is quicker than migrating one for each test."""
    return request.getfixturevalue(f"{request.param}_db")


def query(db, statement, **parameters):
    with db.reading() as connection:
        return [tuple(row) for row in connection.execute(text(statement), parameters)]


def execute(db, statement, **parameters):
    with db.writing() as connection:
        connection.execute(text(statement), parameters)


def shell(db, script):
    """Run SQL as an administrator does, in sqlite3 (where foreign keys are off) or psql. Rows come as CSV."""
    command = ["sqlite3", "-bail", "-csv", db.name]
    if not db.is_sqlite:
        url = db.location.replace("+psycopg", "")
        command = ["psql", "-X", "-q", "-t", "--csv", "-v", "ON_ERROR_STOP=1", url]
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is absent")
    return subprocess.run(command, input=script, capture_output=True, encoding="utf-8", timeout=60)
