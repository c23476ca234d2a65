"""A term's rows. The same tables hold the rows that an administrator edits, and their frozen snapshots."""

from sqlalchemy import Column, Index, Table, Time, UniqueConstraint
from sqlalchemy import text as sql
from sqlalchemy.schema import SchemaItem

from pipeline.db.schema.columns import (
    big,
    check,
    date,
    flag,
    metadata,
    moment,
    one_of,
    part_of,
    real,
    serial,
    text,
    whole,
)
from pipeline.db.schema.source_keys import (
    day_and_period,
    name_key,
    named,
    of_rule,
    one_target,
    owned_by,
    refers,
    source_column,
)

TARGETS = {"teacher": "teacher", "group": "group_name", "room": "room", "assignment": "assignment"}
RULE_TARGETS = TARGETS | {"student": "student"}
_WEEKS = "all, odd, even, or a list such as 1-8;10"

datasets = Table(
    "datasets",
    metadata,
    serial("The dataset_id of its rows"),
    text("term", "The term's name"),
    flag("snapshot", "False for the rows that may be edited"),
    text("content_hash", "SHA-256 of a snapshot's rows; once it is set, they are frozen", null=True),
    moment("written_at", "When it was last imported, or copied"),
    date("first_day", "The first day of teaching, in week 1", null=True),
    whole("weeks", "How many weeks; NULL is as few as the rows need", null=True),
    whole("week_count", "In a snapshot: weeks, with NULL worked out", null=True),
    text("time_zone", "An IANA name such as Europe/Berlin", default=""),
    flag("default_costs", "Whether the default weighted rules apply", default=True),
    whole("defaults_edition", "Which release's default costs a snapshot keeps; 1 is the first", default=1),
    UniqueConstraint("content_hash"),
    check("only_snapshots_freeze", "snapshot OR content_hash IS NULL"),
    check("weeks", "weeks >= 1"),
    Index(None, "term", unique=True, sqlite_where=sql("NOT snapshot"), postgresql_where=sql("NOT snapshot")),
    comment="A term's editable rows, or a snapshot of them",
    sqlite_autoincrement=True,
)
TABLES: list[Table] = []  # each after those that it refers to


def source_table(name: str, comment: str, *items: SchemaItem) -> Table:
    """Rows that belong to their dataset directly."""
    return list_table(name, comment, part_of("datasets", dataset_id="id"), *items)


def list_table(name: str, comment: str, *items: SchemaItem) -> Table:
    """Rows that belong to their dataset through the row that owns them."""
    dataset = big("dataset_id", "The term's editable rows (see v_terms), or a snapshot")
    TABLES.append(Table(name, metadata, serial(), dataset, *items, comment=comment))
    return TABLES[-1]


days = source_table(
    "days",
    "The days of a teaching week",
    whole("number", "Its place in the week, from 1"),
    *named("Such as Mon"),
    UniqueConstraint("dataset_id", "number"),
)
periods = source_table(
    "periods",
    "The periods of a day",
    whole("number", "1, 2, 3 and so on, with none left out"),
    Column("start_time", Time, comment="When the bell rings"),
    Column("end_time", Time, comment="When it rings again"),
    text("name", "A label other than its number", default=""),
    UniqueConstraint("dataset_id", "number"),
    check("number", "number >= 1"),
)
day_bells = list_table(
    "day_bells",
    "A period's times on one day, where they differ from its usual ones",
    text("day", "A name in days"),
    whole("period", "A number in periods"),
    Column("start_time", Time, comment="When the bell rings"),
    Column("end_time", Time, comment="When it rings again"),
    name_key("day", "days"),
    name_key("period", "periods", "number"),
    UniqueConstraint("dataset_id", "day", "period"),
)
holidays = source_table(
    "holidays",
    "Dates with no classes",
    date("date", "The day off"),
    text("name", "What it is called", default=""),
    date("last_date", "The last of several days off", null=True),
    date("moved_to", "The date on which its classes are held instead", null=True),
    flag("counted", "False leaves each week that it wholly covers out of the numbering", default=True),
    source_column(),
    Index(None, "dataset_id"),
)
teachers = source_table(
    "teachers",
    "Who teaches",
    *named("As the timetable shows it"),
    text("department", "For reports", default=""),
    source_column(),
)
groups = source_table(
    "groups",
    "Groups of students, and their subgroups",
    *named("As the timetable shows it"),
    whole("size", "Students; NULL is worked out from its subgroups or its parent", null=True),
    *refers("parent", "groups", null=True),
    text("division", "Subgroups of one division share no students", default=""),
    source_column(),
    check("size", "size >= 0"),
)
group_includes = list_table(
    "group_includes",
    "Groups whose students also belong to another, such as an elective's",
    *owned_by("group_name", "groups"),
    *refers("included", "groups"),
)
rooms = source_table(
    "rooms",
    "Where classes meet",
    *named("As the timetable shows it"),
    whole("capacity", "Seats; NULL seats any number", null=True),
    text("building", "For changes of building and travel", default=""),
    whole("exam_capacity", "Seats at an exam; NULL is the same as capacity", null=True),
    source_column(),
    check("capacity", "capacity >= 0"),
)
room_features = list_table(
    "room_features", "What a room has", *owned_by("room", "rooms"), text("feature", "Such as projector")
)
room_parts = list_table(
    "room_parts",
    "A class in a combined room takes one real room from each of its parts",
    *owned_by("room", "rooms"),
    whole("part", "Which part, from 1"),
    *refers("real_room", "rooms", cascade=False),
)
travel = source_table(
    "travel",
    "Free periods needed between buildings, either way unless the reverse has a row",
    text("origin", "A building"),
    text("destination", "Another building"),
    whole("periods", "Free periods needed"),
    source_column(),
    check("periods", "periods >= 0"),
    Index(None, "dataset_id"),
)
assignments = source_table(
    "assignments",
    "What must be taught: the paper's matrix P",
    *named("Identifies its classes from one run to the next"),
    real("per_week", "Classes a week; a half is a class in alternate weeks"),
    text("subject", "What is taught", default=""),
    text("kind", "Such as lecture or lab", default=""),
    whole("length", "Periods in each class", default=1),
    text("weeks", _WEEKS, default="all"),
    flag("needs_room", "If false, it takes one of its assignment_rooms or none", default=True),
    whole("priority", "Higher is placed first and left out last", default=0),
    whole("size", "Seats needed; NULL is the sum of its groups' sizes", null=True),
    whole("total", "Meetings in the term, in place of per_week", null=True),
    text("note", "Shown on the pages and in the calendars", default=""),
    text("link", "A web address, shown there too", default=""),
    text("course", "The assignments of one course and kind are its sections", default=""),
    whole("places", "A section's limit of enrolled students; NULL is none", null=True),
    *refers("with_section", "assignments", null=True, cascade=False),
    source_column(),
    Index(None, "dataset_id", "course"),
    check("per_week", "per_week >= 0"),
    check("length", "length >= 1"),
    check("size", "size >= 0"),
)
assignment_teachers = list_table(
    "assignment_teachers",
    "Who teaches an assignment; with no row it is a vacancy",
    *owned_by("assignment", "assignments"),
    *refers("teacher", "teachers"),
)
assignment_pools = list_table(
    "assignment_pools",
    "One teacher of each pool teaches the assignment too",
    *owned_by("assignment", "assignments"),
    whole("pool", "Which pool, from 1"),
    *refers("teacher", "teachers"),
)
assignment_groups = list_table(
    "assignment_groups",
    "Who attends an assignment; several make a stream",
    *owned_by("assignment", "assignments"),
    *refers("group_name", "groups"),
)
assignment_rooms = list_table(
    "assignment_rooms",
    "The rooms that an assignment may take; with no row, any",
    *owned_by("assignment", "assignments"),
    *refers("room", "rooms"),
)
assignment_features = list_table(
    "assignment_features",
    "What an assignment's room must have",
    *owned_by("assignment", "assignments"),
    text("feature", "As in room_features"),
)
assignment_tags = list_table(
    "assignment_tags",
    "Further kinds of an assignment, for rules to select by",
    *owned_by("assignment", "assignments"),
    text("tag", "Matched by a rule's kind"),
)
students = source_table(
    "students",
    "Students who choose their own courses",
    *named("A name or a number"),
    *refers("group_name", "groups", null=True, cascade=False),
    source_column(),
)
enrolments = list_table(
    "enrolments",
    "Who takes which course; an assignment fixes the section of its kind",
    *owned_by("student", "students"),
    text("course", "A course in assignments"),
    *refers("assignment", "assignments", null=True, cascade=False),
    source_column(),
    Index(None, "dataset_id", "course"),
)
unavailable = source_table(
    "unavailable",
    "Absences: what is taken out of the paper's matrices L, C and A",
    text("kind", "teacher, group, room or assignment, with that column filled; or all, with none"),
    *one_target(TARGETS),
    *day_and_period("every one", cascade=True),
    text("weeks", _WEEKS, default="all"),
    text("reason", "For messages", default=""),
    date("first_date", "With dates it binds meetings, and not the weekly plan", null=True),
    date("last_date", "NULL is the same as first_date", null=True),
    source_column(),
    one_of("kind", *TARGETS, "all"),
    *(check(column, f"(kind = '{kind}') = ({column} IS NOT NULL)") for kind, column in TARGETS.items()),
    Index(None, "dataset_id", "kind"),
)
fixed = list_table(
    "fixed",
    "Each row pins one class of an assignment",
    *owned_by("assignment", "assignments"),
    *day_and_period("free", cascade=False),
    text("weeks", "Which of its classes, by their weeks; NULL is any", null=True),
    *refers("room", "rooms", null=True, cascade=False),
    source_column(),
)
rules = source_table(
    "rules",
    "The term's own rules, beside the defaults",
    whole("number", "Identifies the rule within its dataset; rules are read in this order"),
    text("rule", "A name from the catalogue"),
    text("applies_to", "teachers, groups, students, rooms or assignments; the singular for its rule_names"),
    whole("value", "The rule's limit", null=True),
    real("weight", "NULL is hard; 0 turns a default off", null=True),
    text("subject", "Only classes of this subject", default=""),
    text("kind", "Only classes of this kind or tag", default=""),
    text("then_kind", "The second kind of min_gap_between_kinds", default=""),
    whole("option", "A second number, where the rule has one", default=0),
    source_column(),
    UniqueConstraint("dataset_id", "number"),
    one_of("applies_to", *RULE_TARGETS, *(f"{kind}s" for kind in RULE_TARGETS)),
    check("weight", "weight >= 0"),
)
rule_names = list_table(
    "rule_names",
    "Whom a rule selects: one name in each row",
    *of_rule(),
    *one_target(RULE_TARGETS),
    check(
        "one_name",
        " + ".join(f"CAST({name} IS NOT NULL AS integer)" for name in RULE_TARGETS.values()) + " = 1",
    ),
)
rule_times = list_table(
    "rule_times", "The times that a rule lists", *of_rule(), *day_and_period("every one", cascade=False)
)
rule_rooms = list_table("rule_rooms", "The rooms that a rule lists", *of_rule(), *refers("room", "rooms"))
skipped = source_table(
    "skipped",
    "What the import left out as unsupported",
    text("description", "What it was"),
    Index(None, "dataset_id"),
)
