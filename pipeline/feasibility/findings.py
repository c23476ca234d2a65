"""Findings as they are gathered: each cause once, and few enough to read."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from pipeline.feasibility.causes import Causes
from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.phrases import HANDFUL, Row, Wording, sentence
from pipeline.feasibility.rivals import Rivals
from pipeline.feasibility.survey import Survey
from pipeline.model.term import Absence
from pipeline.model.timetable import Finding
from pipeline.model.wording import count

NEARLY_FULL = 0.9
MOST_OF_A_CODE = 20
MOST_WARNINGS_OF_A_CODE = 2
MOST_SOURCES = 100
ALWAYS_DESCRIBED = 5  # unplaced classes or exams, even when no time is left


def described_in_time(unplaced: Sequence[int], deadline: Deadline) -> Iterator[int]:
    """The first few unplaced classes or exams, and then more until the deadline."""
    for number, one in enumerate(unplaced):
        if number >= ALWAYS_DESCRIBED and deadline.passed:
            return
        yield one


def absentees(rows: Iterable[Row]) -> list[str]:
    """The first few teachers, groups and rooms whose absences these are."""
    names = (row.name for row in rows if isinstance(row, Absence) and row.name and row.kind != "assignment")
    return list(dict.fromkeys(names))[:HANDFUL]


class Report:
    """`blamed` holds the assignments of earlier proofs. Later, dearer proofs leave them out."""

    def __init__(self, survey: Survey) -> None:
        self.survey, self.say = survey, Wording(survey)
        self.blamed: set[int] = set()
        self._proofs: list[Finding] = []
        self._warnings: dict[tuple[str, tuple[str, ...]], tuple[float, str]] = {}
        self._counts: Counter[str] = Counter()

    @cached_property
    def causes(self) -> Causes:
        return Causes(self.survey)

    @cached_property
    def rivals(self) -> Rivals:
        return Rivals(self.survey)

    def unblamed(self, classes: list[int]) -> list[int]:
        if not self.blamed:
            return classes
        return [c for c in classes if self.survey.matrices.assignment_of[c] not in self.blamed]

    def is_new(self, assignments: Iterable[int]) -> bool:
        return self.blamed.isdisjoint(assignments)

    def prove(
        self,
        code: str,
        sentences: Sequence[str],
        names: Iterable[str],
        assignments: Sequence[int],
        rows: Iterable[Row] = (),
    ) -> None:
        self.blamed.update(assignments)
        self._counts[code] += 1
        if self._counts[code] <= MOST_OF_A_CODE:
            sources = [row.source for row in rows]
            sources += [self.survey.term.assignments[i].source for i in assignments]
            message = " ".join(sentence(text) for text in sentences if text)
            known = tuple(dict.fromkeys(filter(None, sources)))[:MOST_SOURCES]
            self._proofs.append(Finding(code, "infeasible", message, tuple(dict.fromkeys(names)), known))

    def warn(self, code: str, share: float, text: str, names: Iterable[str]) -> None:
        key = (code, tuple(names))
        if share > self._warnings.get(key, (0.0, ""))[0]:
            self._warnings[key] = (share, text)

    def findings(self) -> list[Finding]:
        """The proofs, or if there is none, the warnings."""
        left_out = [
            Finding(
                "more_findings", "warning", sentence(f"not shown: {count(more, 'more finding')} of {code}")
            )
            for code, total in self._counts.items()
            if (more := total - MOST_OF_A_CODE) > 0
        ]
        return self._proofs + left_out or self._fullest()

    def _fullest(self) -> list[Finding]:
        totals, seen, findings = Counter(code for code, _ in self._warnings), Counter[str](), []
        for (code, names), (_, text) in sorted(self._warnings.items(), key=lambda item: -item[1][0]):
            seen[code] += 1
            if seen[code] == MOST_WARNINGS_OF_A_CODE < totals[code]:
                text += f". {NEARLY_FULL:.0%} full or more: {count(totals[code] - seen[code], 'other')}"
            if seen[code] <= MOST_WARNINGS_OF_A_CODE:
                findings.append(Finding(code, "warning", sentence(text), names))
        return findings
