"""Runs and what they gave. Names refer to the run's snapshot; days, periods and classes count from 1."""

from sqlalchemy import ForeignKeyConstraint, Index, PrimaryKeyConstraint, Table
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

FINISHED = ("complete", "incomplete", "infeasible")

runs = Table(
    "runs",
    metadata,
    serial("The run's number"),
    big("snapshot_id", "The frozen dataset that it read"),
    text("origin", "run, rerun, edit for a saved draft, or import for a timetable made elsewhere"),
    text("status", "As last written; v_runs also notices a run that has died"),
    flag("stopped", "Whether the search was ended early by hand"),
    whole("winner", "The number of the best candidate", null=True),
    text("error", "Why it failed or was interrupted", null=True),
    big("rerun_of", "The run that it repeats", null=True),
    big("kept_from", "The run whose timetable it mends", null=True),
    real("seconds", "Setting: wall clock for the search", null=True),
    big("moves", "Setting: work for each candidate, in place of a clock", null=True),
    whole("candidates", "Setting: how many candidates", null=True),
    whole("workers", "Setting: how many at once", null=True),
    big("seed", "Setting: the random seed"),
    text("strategy", "Setting: search or sequential"),
    flag("stop_at_first", "Setting: stop at the first complete timetable"),
    text("sequential_order", "Setting: priority or random"),
    text("sequential_demands", "Setting: the paper's optional demands, as typed"),
    text("code_version", "The release that made it"),
    text("prefect_run", "The id of its Prefect flow run", null=True),
    moment("started_at", "When it began"),
    moment("finished_at", "When it ended", null=True),
    text("host", "The machine, and process namespace, that holds or last held it"),
    big("process_id", "The process there"),
    real("process_started", "When that process began, since ids are used again"),
    moment("held_until", "Renewed while it runs; once this has passed, the run is taken for dead"),
    big("edited_from", "The run whose draft it is", null=True),
    ForeignKeyConstraint(["snapshot_id"], ["datasets.id"]),
    ForeignKeyConstraint(["rerun_of"], ["runs.id"]),
    ForeignKeyConstraint(["kept_from"], ["runs.id"]),
    ForeignKeyConstraint(["edited_from"], ["runs.id"]),
    one_of("origin", "run", "rerun", "import", "edit"),
    one_of("status", "running", *FINISHED, "failed", "interrupted"),
    check("winner", "status = 'infeasible' OR (winner IS NOT NULL) = (status IN ('complete', 'incomplete'))"),
    Index(None, "snapshot_id"),
    comment="Every run, however it ended",
    sqlite_autoincrement=True,
)


def of_run(name: str, comment: str, key: list[str], *items: SchemaItem) -> Table:
    primary = PrimaryKeyConstraint("run_id", *key)
    owner = part_of("runs", run_id="id")
    return Table(name, metadata, big("run_id", "The run"), *items, primary, owner, comment=comment)


def _below(owner: Table, column: str, name: str, comment: str, key: list[str], *items: SchemaItem) -> Table:
    return Table(
        name,
        metadata,
        big("run_id", "The run"),
        whole(column, f"A number in {owner.name}"),
        *items,
        PrimaryKeyConstraint("run_id", column, *key),
        part_of(owner.name, run_id="run_id", **{column: "number"}),
        comment=comment,
    )


def of_candidate(name: str, comment: str, *items: SchemaItem) -> Table:
    """A list that each candidate has."""
    return _below(candidates, "candidate", name, comment, ["position"], _position(), *items)


def _position() -> SchemaItem:
    return whole("position", "Its place in the list, from 1")


def which_class() -> list[SchemaItem]:
    return [text("assignment", "The assignment"), whole("class_number", "Which of its classes, from 1")]


def which_weeks() -> list[SchemaItem]:
    return [
        text("weeks", "all, odd, even, or a list such as 1-8;10"),
        big("week_mask", "The same as bits; the lowest is week 1"),
        whole("week_count", "How many weeks that is"),
    ]


def which_period() -> list[SchemaItem]:
    return [whole("day_number", "A number in days"), whole("period", "A number in periods")]


stages = of_run(
    "stages",
    "The stages that a run finished; a resumed run has some twice",
    ["position"],
    _position(),
    text("stage", "Its name"),
    real("seconds", "How long it took"),
    moment("finished_at", "When it ended"),
)
findings = of_run(
    "findings",
    "Why a term is impossible, a class unplaced, or someone nearly full",
    ["number"],
    whole("number", "From 1"),
    text("code", "The kind of finding"),
    text("severity", "infeasible, blocked or warning"),
    text("message", "The sentence"),
)
finding_names = _below(
    findings,
    "finding",
    "finding_names",
    "Who and what a finding is about",
    ["position"],
    _position(),
    text("name", "A teacher, group, room or assignment"),
)
finding_sources = _below(
    findings,
    "finding",
    "finding_sources",
    "The rows that a finding rests on",
    ["position"],
    _position(),
    text("source", "A file and row"),
)
candidates = of_run(
    "candidates",
    "Every timetable that a run made, as the reference scorer judged it",
    ["number"],
    whole("number", "From 0"),
    whole("placed", "Classes placed"),
    whole("unplaced", "Classes left out"),
    big("hard", "Breaches of hard rules"),
    real("cost", "The sum of the weighted rules' costs"),
    whole("moved", "Classes that left their place in the kept timetable", null=True),
    whole("retimed", "Those of them that changed time", null=True),
    big("moves", "Work done"),
    real("seconds", "Time taken"),
    text("trace", "What the clock decided, so that a rerun decides the same"),
    whole("moved_students", "Students who left a section of the kept timetable", null=True),
)
candidate_costs = of_candidate(
    "candidate_costs", "A candidate's cost by rule", text("rule", "The rule"), real("cost", "What it cost")
)
candidate_samples = of_candidate(
    "candidate_samples",
    "How a candidate stood as its search went on",
    real("seconds", "Since it began"),
    real("done", "The share of its budget, from 0 to 1"),
    whole("unplaced", "Classes not yet placed"),
    real("cost", "The search's running total"),
)
contested_classes = of_candidate(
    "contested_classes",
    "The classes that an incomplete search fought over, most contested first",
    whole("class_index", "Among all the snapshot's classes, from 0"),
)
unplaced_classes = of_candidate("unplaced_classes", "The classes that a candidate left out", *which_class())
placements = of_candidate(
    "placements",
    "Where and when each class starts: the paper's matrix S",
    *which_class(),
    *which_period(),
    *which_weeks(),
    text("room", "NULL is no room", null=True),
    text("combined_room", "A combined room with its placement_parts, as in Labs [214;216]", null=True),
    Index(None, "run_id", "candidate", "assignment"),
)
placement_parts = of_candidate(
    "placement_parts",
    "The real rooms taken by a class in a combined room",
    whole("placement", "A position in placements"),
    text("room", "The real room"),
)
chosen_teachers = of_candidate(
    "chosen_teachers",
    "Who was chosen from an assignment's pools, for all its classes",
    text("assignment", "The assignment"),
    text("teacher", "The teacher"),
)
chosen_students = of_candidate(
    "chosen_students",
    "Who was put in a section, in a term that has sections to choose from",
    text("assignment", "The section"),
    text("student", "The student"),
)
violations = of_run(
    "violations",
    "Each breach of a rule in a run's winner",
    ["number"],
    whole("number", "From 1"),
    text("rule", "The rule"),
    flag("hard", "Whether the rule is hard"),
    real("amount", "How much; for a weighted rule, per average week"),
    real("cost", "0 if hard"),
    text("message", "The sentence"),
)
violation_classes = _below(
    violations,
    "violation",
    "violation_classes",
    "The classes in a violation",
    ["position"],
    _position(),
    *which_class(),
)
violation_names = _below(
    violations,
    "violation",
    "violation_names",
    "The people and rooms in a violation",
    ["position"],
    _position(),
    text("name", "A teacher, group or room"),
)
publications = Table(
    "publications",
    metadata,
    serial("A term's official timetable is that of its last row"),
    text("term", "The term's name"),
    big("run_id", "The run that was published"),
    text("published_by", "Who did it"),
    moment("published_at", "When"),
    flag("forced", "Whether the timetable was incomplete"),
    date("in_force_from", "NULL is from the start of the term", null=True),
    ForeignKeyConstraint(["run_id"], ["runs.id"]),
    Index(None, "term"),
    comment="What was published when",
    sqlite_autoincrement=True,
)
