"""Students, their enrolments and sections, and pools of teachers."""

from pathlib import Path
from types import ModuleType
from typing import Any

import sqlalchemy as sa
from alembic import op
from alembic.script import ScriptDirectory

revision = "0011"
down_revision = "0010"

SOURCE_TABLES = ("assignment_pools", "students", "enrolments")
HISTORY_TABLES = (
    "chosen_teachers",
    "chosen_students",
    "winner_assignments",
    "winner_teachers",
    "winner_students",
    "winner_clashes",
)
# Those that change, and those that read them. Each comes before any that it reads.
OLD_VIEWS = ("v_published", "v_timetable", "v_teacher_load", "v_meetings", "v_hours", "v_meeting_hours")
TARGETS = ("teacher", "group", "room", "assignment", "student")
DEFERRED = {"onupdate": "CASCADE", "deferrable": True, "initially": "DEFERRED"}
CASCADE = {"onupdate": "CASCADE", "ondelete": "CASCADE"}
OURS = "dataset_id = OLD.dataset_id"


def upgrade() -> None:
    for view in OLD_VIEWS:
        op.execute(f"DROP VIEW {view}")
    add_source_tables()
    widen_tables()
    add_choices()
    add_derived_tables()
    triggers = ScriptDirectory.from_config(op.get_context().config).get_revision("0006").module
    freeze(triggers)
    follow_deletions(triggers)
    if triggers.is_sqlite():
        imitate_foreign_keys(triggers)
    script = (Path(__file__).parents[1] / "views" / "0011.sql").read_text(encoding="utf-8")
    for statement in script.removesuffix(";\n").split(";\n"):
        op.execute(statement)


def text(name: str, comment: str, null: bool = False, **more: Any) -> sa.Column[str]:
    return sa.Column(name, sa.Text(), nullable=null, comment=comment, **more)


def whole(name: str, comment: str, null: bool = False) -> sa.Column[int]:
    return sa.Column(name, sa.Integer(), nullable=null, comment=comment)


def big(name: str, comment: str) -> sa.Column[int]:
    return sa.Column(name, sa.BigInteger(), nullable=False, comment=comment)


def index(table: str, *columns: str) -> None:
    op.create_index(op.f(f"ix_{table}_{'_'.join(columns)}"), table, list(columns))


def key(column: str, table: str, options: dict[str, Any]) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["dataset_id", column], [f"{table}.dataset_id", f"{table}.name"], **options
    )


def source() -> sa.Column[str]:
    return text("source", "The file and row that it came from, for messages", server_default=sa.text("''"))


def source_table(name: str, comment: str, *items: Any) -> None:
    serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    op.create_table(
        name,
        sa.Column("id", serial, primary_key=True, comment="Rows are read in this order"),
        big("dataset_id", "The term's editable rows (see v_terms), or a snapshot"),
        *items,
        comment=comment,
    )


def add_source_tables() -> None:
    source_table(
        "assignment_pools",
        "One teacher of each pool teaches the assignment too",
        text("assignment", "A name in assignments"),
        whole("pool", "Which pool, from 1"),
        text("teacher", "A name in teachers"),
        key("assignment", "assignments", CASCADE),
        key("teacher", "teachers", CASCADE),
    )
    index("assignment_pools", "dataset_id", "assignment")
    index("assignment_pools", "teacher", "dataset_id")
    source_table(
        "students",
        "Students who choose their own courses",
        text("name", "A name or a number"),
        text("group_name", "A name in groups", null=True),
        source(),
        sa.ForeignKeyConstraint(["dataset_id"], ["datasets.id"], ondelete="CASCADE"),
        key("group_name", "groups", DEFERRED),
        sa.UniqueConstraint("dataset_id", "name"),
    )
    index("students", "group_name", "dataset_id")
    source_table(
        "enrolments",
        "Who takes which course; an assignment fixes the section of its kind",
        text("student", "A name in students"),
        text("course", "A course in assignments"),
        text("assignment", "A name in assignments", null=True),
        source(),
        key("student", "students", CASCADE),
        key("assignment", "assignments", DEFERRED),
    )
    index("enrolments", "dataset_id", "student")
    index("enrolments", "dataset_id", "course")
    index("enrolments", "assignment", "dataset_id")


def widen_tables() -> None:
    with op.batch_alter_table("assignments") as batch:
        sections = "The assignments of one course and kind are its sections"
        batch.add_column(text("course", sections, server_default=sa.text("''")))
        batch.add_column(whole("places", "A section's limit of enrolled students; NULL is none", null=True))
        batch.add_column(text("with_section", "A name in assignments", null=True))
        name = batch.f("fk_assignments_dataset_id_with_section")
        batch.create_foreign_key(
            name, "assignments", ["dataset_id", "with_section"], ["dataset_id", "name"], **DEFERRED
        )
    index("assignments", "dataset_id", "course")
    index("assignments", "with_section", "dataset_id")
    with op.batch_alter_table("rules") as batch:
        words = ", ".join(f"'{target}{ending}'" for ending in ("", "s") for target in TARGETS)
        batch.drop_constraint(batch.f("ck_rules_applies_to"), type_="check")
        batch.create_check_constraint(batch.f("ck_rules_applies_to"), f"applies_to IN ({words})")
        comment = "teachers, groups, students, rooms or assignments; the singular for its rule_names"
        batch.alter_column("applies_to", comment=comment)
    with op.batch_alter_table("rule_names") as batch:
        batch.add_column(text("student", "A name in students", null=True))
        name = batch.f("fk_rule_names_dataset_id_student")
        batch.create_foreign_key(
            name, "students", ["dataset_id", "student"], ["dataset_id", "name"], **CASCADE
        )
        columns = ("teacher", "group_name", "room", "assignment", "student")
        filled = " + ".join(f"CAST({column} IS NOT NULL AS integer)" for column in columns)
        batch.drop_constraint(batch.f("ck_rule_names_one_name"), type_="check")
        batch.create_check_constraint(batch.f("ck_rule_names_one_name"), f"{filled} = 1")
    index("rule_names", "student", "dataset_id")
    moved = whole("moved_students", "Students who left a section of the kept timetable", null=True)
    op.add_column("candidates", moved)


def candidate_table(name: str, comment: str, *columns: sa.Column[Any]) -> None:
    owner = ["candidates.run_id", "candidates.number"]
    op.create_table(
        name,
        big("run_id", "The run"),
        whole("candidate", "A number in candidates"),
        whole("position", "Its place in the list, from 1"),
        *columns,
        sa.PrimaryKeyConstraint("run_id", "candidate", "position"),
        sa.ForeignKeyConstraint(["run_id", "candidate"], owner, ondelete="CASCADE"),
        comment=comment,
    )


def add_choices() -> None:
    candidate_table(
        "chosen_teachers",
        "Who was chosen from an assignment's pools, for all its classes",
        text("assignment", "The assignment"),
        text("teacher", "The teacher"),
    )
    candidate_table(
        "chosen_students",
        "Who was put in a section, in a term that has sections to choose from",
        text("assignment", "The section"),
        text("student", "The student"),
    )


def run_table(name: str, comment: str, *columns: sa.Column[Any]) -> None:
    """The first column is its key."""
    op.create_table(
        name,
        big("run_id", "The run"),
        *columns,
        sa.PrimaryKeyConstraint("run_id", columns[0].name),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], ondelete="CASCADE"),
        comment=comment,
    )


def add_derived_tables() -> None:
    run_table(
        "winner_assignments",
        "Who is in each assignment that has pools or a course",
        text("assignment", "The assignment"),
        text("teachers", "Separated by ;, with those chosen. With no class placed, its pools as A|B"),
        whole("students", "Enrolled students who are in it"),
    )
    run_table(
        "winner_teachers",
        "Who teaches each assignment, whether for sure or chosen from a pool",
        whole("position", "From 1"),
        text("assignment", "The assignment"),
        text("teacher", "The teacher"),
    )
    op.execute(
        "INSERT INTO winner_teachers (run_id, position, assignment, teacher) "
        "SELECT r.id, ROW_NUMBER() OVER (PARTITION BY r.id ORDER BY t.id), t.assignment, t.teacher "
        "FROM runs r JOIN assignment_teachers t ON t.dataset_id = r.snapshot_id WHERE r.winner IS NOT NULL"
    )
    run_table(
        "winner_students",
        "The enrolled students of each section, also where it is the only one of its kind",
        whole("position", "From 1"),
        text("assignment", "The section"),
        text("student", "The student"),
    )
    for person in ("teacher", "student"):
        index(f"winner_{person}s", "run_id", "assignment")
        index(f"winner_{person}s", "run_id", person)
    run_table(
        "winner_clashes",
        "Each two classes of one student that overlap",
        whole("position", "From 1"),
        text("student", "The student"),
        text("assignment", "The assignment"),
        whole("class_number", "Which of its classes, from 1"),
        text("other_assignment", "The same assignment, or a later one"),
        whole("other_class_number", "Which of its classes, from 1"),
        whole("day_number", "A number in days"),
        whole("period", "A number in periods"),
        whole("length", "For how many periods they overlap, from that one on"),
        text("weeks", "all, odd, even, or a list such as 1-8;10"),
        big("week_mask", "The same as bits; the lowest is week 1"),
        whole("week_count", "How many weeks that is"),
    )


def freeze(triggers: ModuleType) -> None:
    """As migration 0006 did the other tables, and with its functions."""
    old, new = triggers.is_frozen("OLD"), triggers.is_frozen("NEW")
    for table in SOURCE_TABLES:
        triggers.refuse("frozen_update", "UPDATE", table, f"{old} OR {new}", triggers.FROZEN)
        triggers.refuse("frozen_delete", "DELETE", table, old, triggers.FROZEN)
        if triggers.is_sqlite():
            triggers.refuse("frozen_insert", "INSERT", table, new, triggers.FROZEN)
            continue
        for name, event in (
            ("insert", f"AFTER INSERT ON {table} REFERENCING NEW TABLE AS added"),
            ("truncate", f"BEFORE TRUNCATE ON {table}"),
        ):
            op.execute(f"CREATE TRIGGER {table}_frozen_{name} {event} EXECUTE FUNCTION frozen_{name}()")
    for table in HISTORY_TABLES:
        triggers.refuse("frozen_update", "UPDATE", table, "TRUE", triggers.HISTORY)
    has_won = "EXISTS (SELECT 1 FROM runs WHERE id = OLD.run_id AND winner = OLD.candidate)"
    for table in ("chosen_teachers", "chosen_students"):
        triggers.refuse("frozen_delete", "DELETE", table, has_won, triggers.HISTORY)


def follow_deletions(triggers: ModuleType) -> None:
    """Students outlive their group, and enrolments their section. So does a section its last group."""
    triggers.TARGETS = triggers.TARGETS | {"students": "student"}  # in our own copy of that module
    triggers.delete_with_last("students", "rule_names", "rules")
    last_group = "groups_last_of_assignment_groups"
    op.execute(
        f"DROP TRIGGER {last_group}" if triggers.is_sqlite() else f"DROP FUNCTION {last_group} CASCADE"
    )
    triggers.delete_with_last("groups", "assignment_groups", "assignments", only="course = ''")
    ungroup = f"UPDATE students SET group_name = NULL WHERE {OURS} AND group_name = OLD.name"
    triggers.trigger("ungroup_students", "AFTER DELETE", "groups", triggers.DATASET_IS_THERE, ungroup)
    course_is_gone = f"NOT EXISTS (SELECT 1 FROM assignments WHERE {OURS} AND course = OLD.course)"
    # The || keeps the planner to the student's few rows, and off the index of the course's many.
    has_other_row = (
        f"EXISTS (SELECT 1 FROM enrolments other WHERE other.{OURS} AND other.student = enrolments.student "
        "AND other.course || '' = enrolments.course AND other.id <> enrolments.id)"
    )
    triggers.trigger(
        "free_students",
        "AFTER DELETE",
        "assignments",
        triggers.DATASET_IS_THERE,
        f"UPDATE assignments SET with_section = NULL WHERE {OURS} AND with_section = OLD.name",
        f"DELETE FROM enrolments WHERE {OURS} AND course = OLD.course AND {course_is_gone}",
        f"DELETE FROM enrolments WHERE {OURS} AND assignment = OLD.name AND {has_other_row}",
        f"UPDATE enrolments SET assignment = NULL WHERE {OURS} AND assignment = OLD.name",
    )


def imitate_foreign_keys(triggers: ModuleType) -> None:
    """A deferred key only follows a renaming: `follow_deletions` leaves it nothing to refuse."""
    inspector = sa.inspect(op.get_bind())
    added = ("fk_assignments_dataset_id_with_section", "fk_rule_names_dataset_id_student")
    for table in (*SOURCE_TABLES, *HISTORY_TABLES, "assignments", "rule_names"):
        for one in inspector.get_foreign_keys(table):
            if table in ("assignments", "rule_names") and one["name"] not in added:
                continue
            triggers.imitate_foreign_key(table, one)
            if one["options"].get("ondelete") != "CASCADE":
                op.execute(
                    f"DROP TRIGGER {one['referred_table']}_keep_{table}_{one['constrained_columns'][-1]}"
                )
