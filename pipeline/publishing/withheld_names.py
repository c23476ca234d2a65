"""Students' names taken out of sentences that were written for the office."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pipeline.model.names import shown
from pipeline.model.term import Term
from pipeline.model.timetable import Finding


def without_students(term: Term, findings: Sequence[Finding], instead: str) -> list[Finding]:
    """A name goes wherever it stands whole, whether or not the finding lists it among its names.

    Only a name that is a number must be listed or quoted, since the sentences have other numbers.
    """
    text = "\n".join(one.message for one in findings)
    spellings = {
        spelling: row.name for row in term.students for spelling in (row.name, shown(row.name)[1:-1])
    }
    present = sorted((spelling for spelling in spellings if spelling in text), key=len, reverse=True)
    if not present:
        return list(findings)
    pattern = re.compile(rf'("?)(?<!\w)({"|".join(map(re.escape, present))})(?!\w)\1')

    def withheld(finding: Finding) -> Finding:
        def replacement(match: re.Match[str]) -> str:
            quote, name = match[1], spellings[match[2]]
            return instead if quote or not name.isdigit() or name in finding.names else match[0]

        return replace(finding, message=pattern.sub(replacement, finding.message), names=())

    return [withheld(one) for one in findings]
