"""Commands on the history of runs."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from flows.cli import output
from flows.cli.options import RunId
from flows.run.current_database import database
from pipeline.model.errors import InputError
from pipeline.model.sessions import SittingGrid
from pipeline.model.settings import Settings
from pipeline.model.term import Term
from pipeline.model.timetable import Placement
from pipeline.model.wording import count

if TYPE_CHECKING:
    from pipeline.db.history.runs import Run
    from pipeline.scoring.changes import Change


def runs(term: Annotated[str | None, Option(metavar="NAME", help="Only this term's runs.")] = None) -> None:
    """List the runs, oldest first."""
    from pipeline.db.datasets.terms import choose_term
    from pipeline.db.history.runs import list_runs

    db = database()
    found = list_runs(db, None if term is None else choose_term(db, term))
    output.answer({"runs": [_facts(run) for run in found]})
    if not found:
        output.say(f"No runs in {db.name} yet: make one with `timetable run INPUT`, or `timetable demo`.")
        return
    rows = [
        (
            run.id,
            run.term,
            run.status,
            run.started_at,
            run.placed,
            run.unplaced,
            run.hard,
            run.cost,
            _notes(run),
        )
        for run in found
    ]
    output.table(("run", "term", "status", "started", "placed", "unplaced", "hard", "cost", "notes"), rows)


def _facts(run: "Run") -> dict[str, Any]:
    facts = asdict(run)
    del facts["settings"]["explain_seconds"]  # not stored
    return {"run": facts.pop("id"), **facts}


def _notes(run: "Run") -> str:
    notes = {
        "published": run.published,
        "imported": run.origin == "import",
        f"edited from {run.edited_from} by {'; '.join(run.edited_by)}": run.edited_from,
        f"rerun of {run.rerun_of}": run.rerun_of,
        f"{'improved' if run.settings.strategy == 'improve' else 'kept'} from {run.kept_from}": run.kept_from,
        "stopped early": run.stopped,
    }
    return ", ".join(note for note, applies in notes.items() if applies)


def show(run: RunId) -> None:
    """Show a run: its result, findings, settings, stages and candidates."""
    from flows.run.records import outcome_of
    from pipeline.db.history.candidate_rows import list_candidates
    from pipeline.db.history.runs import get_run, stages_of

    db = database()
    found = get_run(db, run)
    outcome, stages = outcome_of(db, found), stages_of(db, run)
    header = ("candidate", "unplaced", "hard", "cost", "moves", "seconds", "winner")
    candidates = [
        (one.number, one.score.unplaced, one.score.hard, one.score.cost, one.moves, one.seconds)
        for one in list_candidates(db, run)
    ]
    output.summarise(outcome, everything=True)
    if found.status in ("failed", "interrupted"):
        output.say(f"Why: {found.error}\nTo finish it: timetable resume {run}")
    output.say()
    details = {
        "started": found.started_at,
        "finished": found.finished_at,
        "notes": _notes(found),
        "settings": found.origin not in ("import", "edit") and _as_flags(found.settings),
        "snapshot": str(found.snapshot),
        "release": found.code_version,
        "Prefect run": found.prefect_run,
        "stages": ", ".join(f"{name} {seconds:.1f} s" for name, seconds in stages),
    }
    output.table((), [row for row in details.items() if row[1]])
    if candidates:
        output.say()
        output.table(header, [(*row, "yes" if row[0] == found.winner else "") for row in candidates])
    listed = [dict(zip(header, (*row, row[0] == found.winner), strict=True)) for row in candidates]
    timings = [{"stage": name, "seconds": seconds} for name, seconds in stages]
    output.answer(_facts(found) | outcome.as_json() | {"stages": timings, "candidates": listed})


def _as_flags(settings: Settings) -> str:
    names = ["seconds", "moves", "candidates", "workers", "seed", "strategy"]
    names += ["order"] * (settings.strategy == "sequential")
    values = {name: getattr(settings, name) for name in names}
    flags = [f"--{name} {value}".removesuffix(".0") for name, value in values.items() if value is not None]
    return " ".join(flags + [f"--demand {one}" for one in settings.demands] + ["--first"] * settings.first)


def diff(old: RunId, new: RunId) -> None:
    """List what moved from one run to another, whom to tell, and what became better or worse."""
    from flows.run.comparison import compare
    from flows.run.records import timetable_of
    from pipeline.scoring.changes import changes
    from pipeline.scoring.moved_students import transfers

    before, after = timetable_of(database(), old), timetable_of(database(), new)
    of_exams = after[0].is_session
    if before[0].is_session != of_exams:
        raise InputError(
            f"Only one of runs {old} and {new} is of an exam session, so they cannot be compared."
        )
    found = changes(*before, *after)
    transferred = [] if of_exams else transfers(*before, *after)
    students = sorted({name for one in transferred for name in one.students})
    totals = {kind: sum(one.kind == kind for one in found) for kind in ("moved", "added", "removed")}
    retimed = sum(one.retimed for one in found)
    teachers = sorted({name for one in found for name in one.teachers})
    groups = sorted({name for one in found for name in one.groups})
    listed = [_change(one, before[0], after[0]) for one in found]
    scores = compare(database(), old, new)
    facts = {"retimed": retimed, "changes": listed, "teachers": teachers, "groups": groups}
    if after[0].enrolments and not of_exams:
        facts |= {"transfers": [one._asdict() for one in transferred], "students": students}
    output.answer(totals | facts | scores.as_json())
    if found:
        noun, others = ("exam", "people or seating") if of_exams else ("class", "teachers, groups or weeks")
        moved = f"{count(totals['moved'], noun)} moved ({retimed} to another time)"
        output.say(
            f"From run {old} to run {new}: {moved}, {totals['added']} added, {totals['removed']} removed, "
            f"{len(found) - sum(totals.values())} with other {others}."
        )
    elif transferred:
        output.say(f"From run {old} to run {new}: no class moved, but {count(len(students), 'student')} did.")
    else:
        output.say(f"Runs {old} and {new} have the same timetable.")
    for message in [one.message for one in found] + [one.message for one in transferred]:
        output.say(f"  {message}")
    for whom, names in (("teachers", teachers), ("groups", groups), ("students", students)):
        if names:
            output.say(f"Tell these {whom}: {'; '.join(names)}")
    output.say(scores.headline)
    if scores.rules:
        output.table(("rule", f"run {old}", f"run {new}", "change"), scores.rules, indent="  ")


def _change(change: "Change", before: Term, after: Term) -> dict[str, Any]:
    return asdict(change) | {"old": _place(before, change.old), "new": _place(after, change.new)}


def _place(term: Term, one: Placement | None) -> dict[str, Any] | None:
    """As in a timetable's CSV."""
    if one is None:
        return None
    place = {"day": term.days[one.day], "period": one.period + 1, "weeks": one.weeks, "room": one.room}
    if term.is_session and (at := SittingGrid(term).sitting_of(one)) is not None:
        sitting, rooms = term.sittings[at], [part._asdict() for part in one.seating]
        return place | {"date": sitting.date, "start": f"{sitting.start:%H:%M}", "rooms": rooms}
    return place


def prune(
    older_than: Annotated[int, Option(metavar="DAYS", min=0, max=36500, help="Spare what is newer.")] = 30,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say what would go.")] = False,
) -> None:
    """Remove old losing candidates and unreferenced snapshots. What was published always stays."""
    from pipeline.db.history import pruning

    gone = pruning.prune(database(), older_than_days=older_than, dry_run=dry_run)
    output.say(
        f"{'Would remove' if dry_run else 'Removed'} {count(len(gone.candidates), 'losing candidate')} "
        f"of {count(len({run for run, _ in gone.candidates}), 'run')}, "
        f"and {count(len(gone.snapshots), 'snapshot')}."
    )
    candidates = [{"run": run, "candidate": number} for run, number in gone.candidates]
    output.answer({"dry_run": dry_run, "candidates": candidates, "snapshots": gone.snapshots})
