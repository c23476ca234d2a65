"""What is worked out once from a snapshot or a winner, so that the views are plain, quick and portable."""

from sqlalchemy import Index, PrimaryKeyConstraint, Table
from sqlalchemy.schema import SchemaItem

from pipeline.db.schema.columns import big, metadata, one_of, part_of, text, whole
from pipeline.db.schema.history import of_run, which_class, which_period, which_weeks


def _of_snapshot(name: str, comment: str, key: list[str], *items: SchemaItem) -> Table:
    primary = PrimaryKeyConstraint("dataset_id", *key)
    owner = part_of("datasets", dataset_id="id")
    return Table(name, metadata, big("dataset_id", "The snapshot"), *items, primary, owner, comment=comment)


snapshot_assignments = _of_snapshot(
    "snapshot_assignments",
    "Each assignment's lists as text, and its totals",
    ["assignment"],
    text("assignment", "The assignment"),
    text("teachers", "Separated by ;"),
    text("groups", "Separated by ;"),
    whole("seats", "Seats needed; 0 if unknown"),
    whole("week_count", "In how many weeks it runs"),
)
snapshot_units = _of_snapshot(
    "snapshot_units",
    "The smallest subgroups, whose students always sit together",
    ["number"],
    whole("number", "From 1"),
    text("name", "Its subgroup, or one of each division that crosses there"),
    text("group_name", "The group at the top"),
)
snapshot_group_units = _of_snapshot(
    "snapshot_group_units",
    "The smallest subgroups in each group",
    ["group_name", "unit"],
    text("group_name", "The group or subgroup"),
    whole("unit", "A number in snapshot_units"),
)
winner_layers = of_run(
    "winner_layers",
    "Sets of weeks in which the timetable and the absences are alike",
    ["weeks"],
    *which_weeks(),
)
winner_assignments = of_run(
    "winner_assignments",
    "Who is in each assignment that has pools or a course",
    ["assignment"],
    text("assignment", "The assignment"),
    text("teachers", "Separated by ;, with those chosen. With no class placed, its pools as A|B"),
    whole("students", "Enrolled students who are in it"),
)
winner_teachers = of_run(
    "winner_teachers",
    "Who teaches each assignment, whether for sure or chosen from a pool",
    ["position"],
    whole("position", "From 1"),
    text("assignment", "The assignment"),
    text("teacher", "The teacher"),
    Index(None, "run_id", "assignment"),
    Index(None, "run_id", "teacher"),
)
winner_students = of_run(
    "winner_students",
    "The enrolled students of each section, also where it is the only one of its kind",
    ["position"],
    whole("position", "From 1"),
    text("assignment", "The section"),
    text("student", "The student"),
    Index(None, "run_id", "assignment"),
    Index(None, "run_id", "student"),
)
winner_clashes = of_run(
    "winner_clashes",
    "Each two classes of one student that overlap",
    ["position"],
    whole("position", "From 1"),
    text("student", "The student"),
    *which_class(),
    text("other_assignment", "The same assignment, or a later one"),
    whole("other_class_number", "Which of its classes, from 1"),
    *which_period(),
    whole("length", "For how many periods they overlap, from that one on"),
    *which_weeks(),
)
winner_gaps = of_run(
    "winner_gaps",
    "Each idle period between two classes of a day",
    ["kind", "name", "day_number", "period", "weeks"],
    text("kind", "teacher, or group for a smallest subgroup"),
    text("name", "A name in teachers or snapshot_units"),
    *which_period(),
    *which_weeks(),
    one_of("kind", "teacher", "group"),
)
winner_room_periods = of_run(
    "winner_room_periods",
    "Each period in which a real room is taken or closed",
    ["position"],
    whole("position", "From 1"),
    text("room", "The room"),
    *which_period(),
    *which_weeks(),
    text("assignment", "Whose class takes it; NULL if it is closed", null=True),
    whole("seats", "Seats that the class needs; 0 if unknown, or if this is one of several rooms"),
    Index(None, "run_id", "room", "day_number", "period"),
)
