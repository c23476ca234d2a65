"""Exam sessions: sittings, exams, exam seats, and each candidate's seating and invigilators."""

from pathlib import Path
from types import ModuleType

import sqlalchemy as sa
from alembic import op
from alembic.script import ScriptDirectory

revision = "0012"
down_revision = "0011"

SOURCE_TABLES = ("sittings", "exams")
CANDIDATE_TABLES = ("seatings", "invigilations")
HISTORY_TABLES = (*CANDIDATE_TABLES, "winner_exams")


def upgrade() -> None:
    scripts = ScriptDirectory.from_config(op.get_context().config)
    triggers, make = scripts.get_revision("0006").module, scripts.get_revision("0011").module
    add_source_tables(make)
    add_history_tables(make)
    freeze(triggers)
    if triggers.is_sqlite():
        inspector = sa.inspect(op.get_bind())
        for table in (*SOURCE_TABLES, *HISTORY_TABLES):
            for key in inspector.get_foreign_keys(table):
                triggers.imitate_foreign_key(table, key)
    op.execute(
        (Path(__file__).parents[1] / "views" / "0012.sql").read_text(encoding="utf-8").removesuffix(";\n")
    )


def add_source_tables(make: ModuleType) -> None:
    """`make` is migration 0011, for its columns and tables."""
    op.add_column(
        "rooms", make.whole("exam_capacity", "Seats at an exam; NULL is the same as capacity", null=True)
    )
    make.source_table(
        "sittings",
        "When exams may be held. With any, the dataset is a session, whose days and periods they decide",
        sa.Column("date", sa.Date(), nullable=False, comment="The day"),
        sa.Column("start_time", sa.Time(), nullable=False, comment="When its exams start"),
        make.whole("minutes", "The longest exam that fits"),
        sa.Column("penalty", sa.Double(), comment="The cost of each exam in it; NULL is none"),
        make.source(),
        sa.ForeignKeyConstraint(["dataset_id"], ["datasets.id"], ondelete="CASCADE"),
    )
    make.index("sittings", "dataset_id")
    make.source_table(
        "exams",
        "What each assignment of a session has besides. Its teachers are the examiners",
        make.text("assignment", "A name in assignments"),
        make.whole("minutes", "How long it lasts"),
        sa.Column(
            "alone",
            sa.Boolean(),
            nullable=False,
            server_default=sa.false(),
            comment="Whether it shares no room",
        ),
        sa.Column("date", sa.Date(), comment="Pins it; NULL leaves the date free"),
        sa.Column("start_time", sa.Time(), comment="Pins it; NULL leaves the time of day free"),
        make.key("assignment", "assignments", make.CASCADE),
        sa.UniqueConstraint("dataset_id", "assignment"),
    )


def add_history_tables(make: ModuleType) -> None:
    make.candidate_table(
        "seatings",
        "The part of an exam that is in one room",
        make.whole("placement", "A position in placements"),
        make.text("room", "The room"),
        make.whole("students", "How many sit the exam there"),
    )
    make.candidate_table(
        "invigilations",
        "Who invigilates in that room; exams that share it each list them",
        make.whole("seating", "A position in seatings"),
        make.text("teacher", "The invigilator"),
    )
    make.run_table(
        "winner_exams",
        "Each exam in each of its rooms, with its date and times",
        make.whole("position", "From 1"),
        make.text("assignment", "The exam"),
        sa.Column("date", sa.Date(), nullable=False, comment="Of its sitting"),
        sa.Column("start_time", sa.Time(), nullable=False, comment="Of its sitting"),
        sa.Column("end_time", sa.Time(), nullable=False, comment="When the exam's own minutes are over"),
        make.text("room", "NULL is no room", null=True),
        make.whole("students", "How many sit it there"),
        make.text("invigilators", "Separated by ;"),
    )


def freeze(triggers: ModuleType) -> None:
    """With the functions of migration 0006."""
    old, new = triggers.is_frozen("OLD"), triggers.is_frozen("NEW")
    conditions = {"UPDATE": f"{old} OR {new}", "DELETE": old} | (
        {"INSERT": new} if triggers.is_sqlite() else {}
    )
    for table in SOURCE_TABLES:
        for action, condition in conditions.items():
            triggers.refuse(f"frozen_{action.lower()}", action, table, condition, triggers.FROZEN)
        if not triggers.is_sqlite():
            added = f"AFTER INSERT ON {table} REFERENCING NEW TABLE AS added"
            op.execute(f"CREATE TRIGGER {table}_frozen_insert {added} EXECUTE FUNCTION frozen_insert()")
            emptied = f"BEFORE TRUNCATE ON {table}"
            op.execute(f"CREATE TRIGGER {table}_frozen_truncate {emptied} EXECUTE FUNCTION frozen_truncate()")
    has_won = "EXISTS (SELECT 1 FROM runs WHERE id = OLD.run_id AND winner = OLD.candidate)"
    for table in HISTORY_TABLES:
        triggers.refuse("frozen_update", "UPDATE", table, "TRUE", triggers.HISTORY)
        if table in CANDIDATE_TABLES:
            triggers.refuse("frozen_delete", "DELETE", table, has_won, triggers.HISTORY)
