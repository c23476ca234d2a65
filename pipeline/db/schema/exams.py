"""What an exam session has beyond a term: its sittings and exams, and who was seated where."""

from sqlalchemy import Column, Index, Time, UniqueConstraint

from pipeline.db.schema.columns import date, flag, real, text, whole
from pipeline.db.schema.history import of_candidate, of_run
from pipeline.db.schema.source import list_table, source_table
from pipeline.db.schema.source_keys import name_key, source_column

sittings = source_table(
    "sittings",
    "When exams may be held. With any, the dataset is a session, whose days and periods they decide",
    date("date", "The day"),
    Column("start_time", Time, nullable=False, comment="When its exams start"),
    whole("minutes", "The longest exam that fits"),
    real("penalty", "The cost of each exam in it; NULL is none", null=True),
    source_column(),
    Index(None, "dataset_id"),
)
exams = list_table(
    "exams",
    "What each assignment of a session has besides. Its teachers are the examiners",
    text("assignment", "A name in assignments"),
    whole("minutes", "How long it lasts"),
    flag("alone", "Whether it shares no room"),
    date("date", "Pins it; NULL leaves the date free", null=True),
    Column("start_time", Time, comment="Pins it; NULL leaves the time of day free"),
    name_key("assignment", "assignments"),
    UniqueConstraint("dataset_id", "assignment"),
)
seatings = of_candidate(
    "seatings",
    "The part of an exam that is in one room",
    whole("placement", "A position in placements"),
    text("room", "The room"),
    whole("students", "How many sit the exam there"),
)
invigilations = of_candidate(
    "invigilations",
    "Who invigilates in that room; exams that share it each list them",
    whole("seating", "A position in seatings"),
    text("teacher", "The invigilator"),
)
winner_exams = of_run(
    "winner_exams",
    "Each exam in each of its rooms, with its date and times",
    ["position"],
    whole("position", "From 1"),
    text("assignment", "The exam"),
    date("date", "Of its sitting"),
    Column("start_time", Time, nullable=False, comment="Of its sitting"),
    Column("end_time", Time, nullable=False, comment="When the exam's own minutes are over"),
    text("room", "NULL is no room", null=True),
    whole("students", "How many sit it there"),
    text("invigilators", "Separated by ;"),
)
