"""What is said of a timetable: the same facts as a summary, as JSON and as a Prefect artifact."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from pipeline.model.term import Term
from pipeline.model.timetable import Finding, Score, Violation
from pipeline.model.wording import count, listing

if TYPE_CHECKING:
    from pipeline.scoring.student_clashes import ClashingCourses

EXIT_STATUS = {"infeasible": 3, "incomplete": 4}
SEVERITIES = {"infeasible": "Impossible", "hard": "Broken", "blocked": "Unplaced", "warning": "Warning"}
SHOWN_PAIRS = 5


@dataclass(frozen=True)
class Outcome:
    term: str
    status: str
    run: int | None = None
    score: Score | None = None
    moved: int | None = None
    findings: Sequence[Finding] = ()
    moved_students: int | None = None
    clashes: "Sequence[ClashingCourses] | None" = None  # None without enrolments, and in a session
    of_exams: bool = False

    @property
    def exit_status(self) -> int:
        return EXIT_STATUS.get(self.status, 0)

    @property
    def ranked_findings(self) -> list[Finding]:
        """Proofs first, then broken hard rules, unplaced classes and warnings."""
        violations = self.score.violations if self.score else ()
        findings = [*self.findings, *(as_finding(one) for one in violations if one.hard)]
        order = {severity: rank for rank, severity in enumerate(SEVERITIES)}
        return sorted(findings, key=lambda finding: order.get(finding.severity, len(order)))

    @property
    def headline(self) -> str:
        subject = self.term if self.run is None else f"Run {self.run}, {self.term}"
        if not self.score:
            return f"{subject}: {self.status}."
        score, noun = self.score, "exam" if self.of_exams else "class"
        facts = [f"{score.placed} of {count(score.placed + score.unplaced, noun)} placed"]
        facts.append(count(score.hard, "hard violation"))
        if self.moved is not None:
            facts.append(f"{self.moved} moved")
        if self.moved_students is not None:
            facts.append(f"{count(self.moved_students, 'student')} moved")
        return f"{subject}: {self.status}. {', '.join(facts)}, cost {number(score.cost)}."

    @property
    def costs(self) -> list[tuple[str, float]]:
        """The rules that cost anything, costliest first."""
        costs = self.score.costs.items() if self.score else ()
        return sorted(((rule, cost) for rule, cost in costs if cost), key=lambda row: -row[1])

    @property
    def clashing_students(self) -> list[str]:
        """Their names, sorted."""
        if not self.clashes:
            return []
        from pipeline.scoring.student_clashes import students_with_a_clash

        return students_with_a_clash(self.clashes)

    @property
    def clash_lines(self) -> list[str]:
        """Who has a clash, and the pairs of courses that cause the most."""
        if not self.clashes:
            return []
        names = self.clashing_students
        lines = [
            f"{count(len(names), 'student')} {'have' if names[1:] else 'has'} a clash: {listing(names)}."
        ]
        for courses, students in self.clashes[:SHOWN_PAIRS]:
            cause = listing(courses) if courses[1:] else f"{courses[0]}, while their group is away"
            lines.append(f"  {cause}: {listing(students)}")
        if rest := len(self.clashes[SHOWN_PAIRS:]):
            lines.append(f"  ... and {count(rest, 'more pair')} of courses: --json lists them all.")
        return lines

    def as_json(self) -> dict[str, Any]:
        facts: dict[str, Any] = {"status": self.status, "term": self.term, "run": self.run}
        if score := self.score:
            facts |= {"placed": score.placed, "unplaced": score.unplaced, "hard": score.hard}
            facts |= {"cost": score.cost, "costs": score.costs}
        facts |= {"moved": self.moved, "moved_students": self.moved_students}
        if self.clashes is not None:
            pairs = [pair._asdict() for pair in self.clashes]
            facts["student_clashes"] = {"students": self.clashing_students, "pairs": pairs}
        facts |= {"findings": [asdict(finding) for finding in self.ranked_findings]}
        return {key: value for key, value in facts.items() if value is not None}


def clashes_in(term: Term, score: Score) -> "list[ClashingCourses] | None":
    """For `Outcome.clashes`, from a score with its violations."""
    from pipeline.scoring.student_clashes import clashing_courses

    return clashing_courses(term, score.violations) if term.enrolments and not term.is_session else None


def unplaced_findings(term: Term, judged: Score) -> list[Finding]:
    """A finding for each class or exam that a loaded or edited timetable lacks."""
    findings = []
    for name, index in judged.missing:
        what = "Exam" if term.is_session else f"Class {index + 1} of"
        findings.append(Finding("unplaced", "blocked", f'{what} "{name}" is not in the timetable.', (name,)))
    return findings


def as_finding(violation: Violation) -> Finding:
    names = dict.fromkeys([*violation.names, *(assignment for assignment, _ in violation.classes)])
    return Finding(violation.rule, "hard" if violation.hard else "soft", violation.message, tuple(names))


def number(value: float) -> str:
    """To two places, or more where that would show a real cost as 0."""
    return f"{value:.2g}" if 0 < abs(value) < 0.01 else f"{value:.2f}".rstrip("0").rstrip(".")
