"""The exam search's mix of moves. They are whole numbers, so that every machine replays a run alike."""

from dataclasses import dataclass

from pipeline.placement.parameters import ALWAYS, between, validate


@dataclass(frozen=True, kw_only=True)
class ExamParameters:
    """Raises ValueError if one is out of range."""

    room_share: int = between(0, ALWAYS, default=16)
    """Of all moves: those that change rooms within a sitting. The rest swap sittings along a Kempe chain."""
    exchange_share: int = between(0, ALWAYS, default=32)
    """Of sitting swaps: those in which an exam of the other sitting comes back, to make room."""
    longest_chain: int = between(1, 10**6, default=32)
    """Exams in a sitting swap."""
    crowded_share: int = between(0, ALWAYS, default=32)
    """Of sitting swaps whose exam has over `few_blockers` in its way: those that are tried all the same."""
    few_blockers: int = between(0, 10**6, default=1)

    def __post_init__(self) -> None:
        validate(self)
