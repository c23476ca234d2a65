"""What the run report shows."""

from typing import Any, NamedTuple

from pipeline.model.sessions import SittingGrid
from pipeline.model.term import Term
from pipeline.model.timetable import Placement
from pipeline.publishing import charts
from pipeline.publishing.edition import Baseline, Edition
from pipeline.publishing.figures import gaps_per_week, room_use
from pipeline.publishing.owners import period_name, title_of
from pipeline.publishing.plan_pages import Pages
from pipeline.publishing.withheld_names import without_students
from pipeline.publishing.words import Words
from pipeline.scoring.changes import Change, changes
from pipeline.scoring.score import score
from pipeline.scoring.student_clashes import clashing_courses, students_with_a_clash

_WORST_NAMED = 5
_WORST_PAIRS = 20


class Spread(NamedTuple):
    kind: str  # group or teacher
    total: float
    bars: list[tuple[str, int]]
    worst: list[tuple[str, float]]


class ChangeRow(NamedTuple):
    title: str
    change: Change
    was: str
    now: str


def report_of(edition: Edition, pages: Pages, students: bool) -> dict[str, Any]:
    """The variables of templates/report.html. It names students only with `students`."""
    board, candidates, baseline = pages.board, edition.candidates, edition.baseline
    term, findings = edition.term, list(edition.findings)
    gaps = {} if term.is_session else gaps_per_week(term, edition.timetable, board.students.units)
    has_sections = bool(term.enrolments) and not term.is_session
    clashes = clashing_courses(term, score(term, edition.timetable).violations) if has_sections else []
    return {
        "edition": edition,
        "findings": findings if students else without_students(term, findings, pages.words("name_withheld")),
        "clashing_students": len(students_with_a_clash(clashes)),
        "clashing_courses": clashes[:_WORST_PAIRS],
        "winner": next((one for one in candidates if one.winner), None),
        "colours": charts.COLOURS,
        "rule_colours": charts.rule_colours(candidates),
        "progress": charts.progress(candidates),
        "room_use": {} if term.is_session else room_use(board),
        "spreads": [_spread(kind, own) for kind, own in gaps.items() if own],
        "changes": change_rows(baseline, edition, pages.words) if baseline else [],
    }


def _spread(kind: str, gaps: dict[str, float]) -> Spread:
    worst = sorted((row for row in gaps.items() if row[1]), key=lambda row: -row[1])[:_WORST_NAMED]
    return Spread(kind, sum(gaps.values()), charts.histogram(gaps.values()), worst)


def change_rows(baseline: Baseline, edition: Edition, words: Words) -> list[ChangeRow]:
    """Each class that differs, with where it was and where it is."""
    old, new, rows = baseline.term, edition.term, []
    for change in changes(old, baseline.timetable, new, edition.timetable):
        was, now = old.assignment.get(change.assignment), new.assignment.get(change.assignment)
        before, after = _place(old, change.old, words), _place(new, change.new, words)
        if was and now and change.old and change.new:
            if set(was.teachers) != set(now.teachers):
                before += was.teachers or [words("vacancy")]
                after += now.teachers or [words("vacancy")]
            if set(was.groups) != set(now.groups):
                before += was.groups
                after += now.groups
        if change.kind == "moved" and not change.new:
            after = [words("unplaced")]
        assignment = now or old.assignment[change.assignment]
        title = ", ".join(filter(None, [title_of(assignment), words.kind(assignment.kind)]))
        rows.append(ChangeRow(title, change, " · ".join(before) or "—", " · ".join(after) or "—"))
    return rows


def _place(term: Term, placement: Placement | None, words: Words) -> list[str]:
    if placement is None:
        return []
    if term.is_session:
        number = SittingGrid(term).sitting_of(placement)
        sitting = [] if number is None else [words.sitting(term.sittings[number].begins)]
        return [*sitting, *(part.room for part in placement.seating)]
    day, period = words.days(term, short=True)[placement.day], period_name(term, placement.period)
    when = f"{day}, {words('period').lower()} {period}"
    return [part for part in (when, words.weeks(placement.weeks), placement.room, *placement.parts) if part]
