"""The desk: drafts, who edited a run and what is pinned in it, and edits of the source rows."""

import sqlalchemy as sa
from alembic import op
from alembic.script import ScriptDirectory

revision = "0010"
down_revision = "0009"


TABLES = (
    "drafts",
    "draft_edits",
    "draft_steps",
    "draft_step_names",
    "run_editors",
    "run_pins",
    "kept_tables",
)


def upgrade() -> None:
    add_tables()
    widen_runs()
    add_triggers()


def add_tables() -> None:
    op.create_table(
        "table_edits",
        sa.Column(
            "id",
            sa.BigInteger().with_variant(sa.Integer(), "sqlite"),
            nullable=False,
            comment="Rows are read in this order",
        ),
        sa.Column("term", sa.Text(), nullable=False, comment="The term's name"),
        sa.Column("table_name", sa.Text(), nullable=False, comment="The input table, such as rooms"),
        sa.Column(
            "added",
            sa.Boolean(),
            server_default=sa.false(),
            nullable=False,
            comment="Whether the row was added; else it was removed. A changed row is one of each",
        ),
        sa.Column(
            "cells",
            sa.Text(),
            nullable=False,
            comment="The row's filled cells, as in room: 214, capacity: 30",
        ),
        sa.Column("made_by", sa.Text(), nullable=False, comment="Who did it"),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False, comment="When"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_table_edits")),
        comment="Rows changed at the desk, so that an import can say which it would replace",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("table_edits") as batch_op:
        batch_op.create_index(batch_op.f("ix_table_edits_term"), ["term"], unique=False)

    op.create_table(
        "kept_tables",
        sa.Column(
            "id",
            sa.BigInteger().with_variant(sa.Integer(), "sqlite"),
            nullable=False,
            comment="The number by which they are restored",
        ),
        sa.Column("term", sa.Text(), nullable=False, comment="The term's name"),
        sa.Column("snapshot_id", sa.BigInteger(), nullable=False, comment="The source rows as they stood"),
        sa.Column("replaced_by", sa.Text(), nullable=False, comment="Who imported"),
        sa.Column("replaced_at", sa.DateTime(timezone=True), nullable=False, comment="When"),
        sa.ForeignKeyConstraint(["snapshot_id"], ["datasets.id"], name=op.f("fk_kept_tables_snapshot_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_kept_tables")),
        comment="Source rows that an import replaced; prune leaves their snapshots",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("kept_tables") as batch_op:
        batch_op.create_index(batch_op.f("ix_kept_tables_term"), ["term"], unique=False)

    op.create_table(
        "drafts",
        sa.Column("run_id", sa.BigInteger(), nullable=False, comment="The run"),
        sa.Column(
            "version",
            sa.Integer(),
            nullable=False,
            comment="Goes up with every change, so that a second editor is noticed",
        ),
        sa.Column(
            "applied",
            sa.Integer(),
            nullable=False,
            comment="So many of its edits are in force; the others can be redone",
        ),
        sa.Column("changed_by", sa.Text(), nullable=False, comment="Who changed it last"),
        sa.Column("changed_at", sa.DateTime(timezone=True), nullable=False, comment="When"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_drafts_run_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("run_id", name=op.f("pk_drafts")),
        comment="The unsaved work on a run's timetable",
    )
    op.create_table(
        "run_editors",
        sa.Column("run_id", sa.BigInteger(), nullable=False, comment="The run"),
        sa.Column("position", sa.Integer(), nullable=False, comment="Its place in the list, from 1"),
        sa.Column("name", sa.Text(), nullable=False, comment="A user's name"),
        sa.ForeignKeyConstraint(
            ["run_id"], ["runs.id"], name=op.f("fk_run_editors_run_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", "position", name=op.f("pk_run_editors")),
        comment="Who made the edits of a saved draft",
    )
    op.create_table(
        "run_pins",
        sa.Column("run_id", sa.BigInteger(), nullable=False, comment="The run"),
        sa.Column("assignment", sa.Text(), nullable=False, comment="The assignment"),
        sa.Column("class_number", sa.Integer(), nullable=False, comment="Which of its classes, from 1"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_run_pins_run_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("run_id", "assignment", "class_number", name=op.f("pk_run_pins")),
        comment="The classes that are pinned where the run's timetable has them",
    )
    op.create_table(
        "draft_edits",
        sa.Column("run_id", sa.BigInteger(), nullable=False, comment="The run"),
        sa.Column("number", sa.Integer(), nullable=False, comment="From 1"),
        sa.Column(
            "action",
            sa.Text(),
            nullable=False,
            comment="move, swap, room, pin, unpin, take_off, make_room or teacher",
        ),
        sa.Column("made_by", sa.Text(), nullable=False, comment="Who did it"),
        sa.CheckConstraint(
            "action IN ('move', 'swap', 'room', 'pin', 'unpin', 'take_off', 'make_room', 'teacher')",
            name=op.f("ck_draft_edits_action"),
        ),
        sa.ForeignKeyConstraint(
            ["run_id"], ["drafts.run_id"], name=op.f("fk_draft_edits_run_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("run_id", "number", name=op.f("pk_draft_edits")),
        comment="A draft's edits, each of which one undo takes back",
    )
    op.create_table(
        "draft_step_names",
        sa.Column("run_id", sa.BigInteger(), nullable=False, comment="The run"),
        sa.Column("edit", sa.Integer(), nullable=False, comment="A number in draft_edits"),
        sa.Column("position", sa.Integer(), nullable=False, comment="Its place in the list, from 1"),
        sa.Column("step", sa.Integer(), nullable=False, comment="A position in draft_steps"),
        sa.Column(
            "role",
            sa.Text(),
            nullable=False,
            comment="teacher, student, or part for a real room of a combined one",
        ),
        sa.Column("name", sa.Text(), nullable=False, comment="The name"),
        sa.ForeignKeyConstraint(
            ["run_id", "edit"],
            ["draft_edits.run_id", "draft_edits.number"],
            name=op.f("fk_draft_step_names_run_id_edit"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("run_id", "edit", "position", name=op.f("pk_draft_step_names")),
        comment="The lists of those classes",
    )
    op.create_table(
        "draft_steps",
        sa.Column("run_id", sa.BigInteger(), nullable=False, comment="The run"),
        sa.Column("edit", sa.Integer(), nullable=False, comment="A number in draft_edits"),
        sa.Column("position", sa.Integer(), nullable=False, comment="Its place in the list, from 1"),
        sa.Column("assignment", sa.Text(), nullable=False, comment="The assignment"),
        sa.Column("class_number", sa.Integer(), nullable=False, comment="Which of its classes, from 1"),
        sa.Column("day_number", sa.Integer(), nullable=True, comment="A number in days; NULL is unplaced"),
        sa.Column("period", sa.Integer(), nullable=True, comment="A number in periods"),
        sa.Column("weeks", sa.Text(), nullable=True, comment="all, odd, even, or a list such as 1-8;10"),
        sa.Column("room", sa.Text(), nullable=True, comment="NULL is no room"),
        sa.Column(
            "pinned",
            sa.Boolean(),
            server_default=sa.false(),
            nullable=False,
            comment="Whether it must stay there",
        ),
        sa.CheckConstraint(
            "(day_number IS NULL) = (period IS NULL) AND (period IS NULL) = (weeks IS NULL)",
            name=op.f("ck_draft_steps_placed"),
        ),
        sa.ForeignKeyConstraint(
            ["run_id", "edit"],
            ["draft_edits.run_id", "draft_edits.number"],
            name=op.f("fk_draft_steps_run_id_edit"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("run_id", "edit", "position", name=op.f("pk_draft_steps")),
        comment="Each class as an edit leaves it",
    )


def widen_runs() -> None:
    with op.batch_alter_table("runs") as batch_op:
        batch_op.add_column(
            sa.Column("edited_from", sa.BigInteger(), nullable=True, comment="The run whose draft it is")
        )
        batch_op.create_foreign_key(batch_op.f("fk_runs_edited_from"), "runs", ["edited_from"], ["id"])
        batch_op.drop_constraint(batch_op.f("ck_runs_origin"), type_="check")
        batch_op.create_check_constraint(
            batch_op.f("ck_runs_origin"), "origin IN ('run', 'rerun', 'import', 'edit')"
        )
        batch_op.alter_column(
            "origin", comment="run, rerun, edit for a saved draft, or import for a timetable made elsewhere"
        )


def add_triggers() -> None:
    """As migration 0006 gave the other tables. A draft is no history, and may change."""
    triggers = ScriptDirectory.from_config(op.get_context().config).get_revision("0006").module
    for table in ("run_editors", "run_pins"):
        triggers.refuse("frozen_update", "UPDATE", table, "TRUE", triggers.HISTORY)
    if triggers.is_sqlite():
        inspector = sa.inspect(op.get_bind())
        keys = [(table, key) for table in TABLES for key in inspector.get_foreign_keys(table)]
        keys += [
            ("runs", key)
            for key in inspector.get_foreign_keys("runs")
            if key["name"] == "fk_runs_edited_from"
        ]
        for table, key in keys:
            triggers.imitate_foreign_key(table, key)
