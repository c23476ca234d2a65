"""Which candidates form a crew, and how a trace records it."""

import re
from typing import NamedTuple

from pipeline.model.settings import Settings

_HEADING = re.compile(r"crew (\d+)\+(\d+) after (\d+)x(\d+): ")


class Crew(NamedTuple):
    """So many candidates, numbered from `first`."""

    first: int
    size: int


class Lead(NamedTuple):
    """How a crew's timetable was completed: by which candidate, in how many chunks."""

    leader: int
    chunks: int


def crew_of(number: int, settings: Settings, largest: int) -> Crew | None:
    """Crews are as even as they can be. Against the clock, only candidates that run at once form one."""
    count = settings.candidate_count
    wave = count if settings.moves is not None else settings.worker_count
    first = number - number % wave
    count = min(wave, count - first)
    if settings.first or largest < 2 or number >= first + count:
        return None
    crews = -(-count // largest)
    own = (number - first) * crews // count
    begin, end = (-(-edge * count // crews) for edge in (own, own + 1))
    return Crew(first + begin, end - begin) if end - begin > 1 else None


def write_heading(crew: Crew, lead: Lead) -> str:
    """What stands before the steps in a member's trace."""
    return f"crew {crew.first}+{crew.size} after {lead.leader}x{lead.chunks}: "


def read_heading(trace: str) -> tuple[Crew | None, Lead | None, str]:
    """The crew and its lead, if the candidate had one, and the steps."""
    found = _HEADING.match(trace)
    if not found:
        return None, None, trace
    first, size, leader, chunks = map(int, found.groups())
    return Crew(first, size), Lead(leader, chunks), trace[found.end() :]
