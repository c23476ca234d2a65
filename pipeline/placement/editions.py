"""The constants that `Tuning` works from, in each edition of the search.

A trace names its edition, so that a run replays after they change. Never edit a released one: add another.
`python -m benchmarks.configure` looks for better values.
"""

import re
from dataclasses import dataclass

_HEADING = re.compile(r"edition (\d+): ")


@dataclass(frozen=True, kw_only=True)
class Edition:
    """The defaults are those of release 0.1.0. Shares and lengths are as in `AnnealingParameters`."""

    completes_by_ejection_alone: bool = True
    """However long it is stalled."""

    hottest: float = 0.8
    """Where a rule's band of temperatures begins: of what a typical class's people would pay for a breach."""
    coldest: float = 0.1
    """Where it ends: of the rule's weight."""
    weight_exponent: float = 0.4
    """A band's share of the time is this power of the weight."""
    rooms_priced_below: float | None = None
    """Of the heaviest weighted relation on rooms: the temperature above which those are ignored."""

    # The rest is for plain terms. With students, in a crowded term and when mending, the defaults hold.
    classes_per_focus: int = 16
    """So many add 1 to the focus share."""
    screened_share: int = 0
    stretchings: int = 0
    wide_share: int = 16
    room_swap_share: int = 20
    """Where rooms have prices, and classes can still change their times."""
    longest_kempe_chain: int = 6
    """In a term with no hard rule."""
    ejection_chain_share: int = 2
    """In a term whose every class swaps can move."""


EDITIONS = {
    1: Edition(),
    2: Edition(
        completes_by_ejection_alone=False,
        rooms_priced_below=0.21,
        screened_share=240,
        stretchings=3,
        longest_kempe_chain=12,
        ejection_chain_share=24,
    ),
}
LATEST = max(EDITIONS)


def write_edition(number: int) -> str:
    """What stands before the steps in a trace. The first edition's have nothing."""
    return f"edition {number}: " if number > 1 else ""


def read_edition(trace: str) -> tuple[int, str]:
    """The edition and the steps. One that is yet to come counts as the latest, whose replay will differ."""
    found = _HEADING.match(trace)
    return (min(int(found[1]), LATEST), trace[found.end() :]) if found else (1, trace)
