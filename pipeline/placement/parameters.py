"""The search's parameters. They are whole numbers, so that every machine replays a run alike."""

from dataclasses import dataclass, field, fields
from typing import Any

ALWAYS = 256  # shares are out of this
EJECTION_UNIT = 16  # the ejection cost of an ordinary class
KEPT_EJECTION_COST = 2 * EJECTION_UNIT  # more, for a class that is still at its kept time
LARGEST = 1 << 60


def between(least: int, most: int, default: int) -> Any:
    """A field of a class of parameters, with its range."""
    return field(default=default, metadata={"range": (least, most)})


def validate(parameters: Any) -> None:
    """Raise ValueError for a field that is out of its range."""
    for parameter in fields(parameters):
        value, (least, most) = getattr(parameters, parameter.name), parameter.metadata["range"]
        if not isinstance(value, int) or not least <= value <= most:
            raise ValueError(
                f"{parameter.name} is {value!r}: it must be a whole number from {least} to {most}"
            )


@dataclass(frozen=True, kw_only=True)
class CompletionParameters:
    """How boldly a block that has no free start ejects others. Raises ValueError if one is out of range."""

    ejection_limit: int = between(1, 4096, default=24)
    """The ejection cost that a block may spend, in 16ths of its own."""
    noise: int = between(0, 4096, default=32)
    """Added at random to the price of each start, in units of ejection cost."""
    fade_interval: int = between(1, 10**6, default=30)
    """Steps for each class of the term, after which learned weights lose a quarter."""
    tabu_tenure: int = between(0, 10**6, default=2)
    """The most steps for which a block that was just placed is not ejected."""
    heaviest_first: bool = between(0, 1, default=False)
    """Take the ejected block with the most learned weight next, not the one that has waited longest."""
    random_walk: int = between(0, 4096, default=0)
    """Of 4,096 steps of a block with many conflicts, those in which it takes any start."""

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True, kw_only=True)
class AnnealingParameters:
    """The temperature and the mix of moves. Raises ValueError if one is out of range."""

    temperature: int = between(0, LARGEST, default=0)
    """In the kernel's units of cost."""
    is_sketching: bool = between(0, 1, default=False)
    """Price students' clashes by an estimate, and keep no best timetable."""
    ignores_room_relations: bool = between(0, 1, default=False)
    """The state's classes list no weighted relation on rooms, so keep no best timetable."""
    focus_share: int = between(0, ALWAYS, default=0)
    """Of all moves: those that start from a class near the cost that is left."""
    section_share: int = between(0, ALWAYS, default=0)
    """Of all moves: those that put a student in other sections."""
    relief_share: int = between(0, ALWAYS, default=0)
    """Of one in 64 of those: those that move a section for the sake of students who clash with all."""
    ejection_chain_share: int = between(0, ALWAYS, default=0)
    """Of the work, not of the draws."""
    room_swap_share: int = between(0, ALWAYS, default=0)
    """Of the other moves. The rest swap times."""

    screened_share: int = between(0, ALWAYS, default=0)
    """Of time swaps: those that are dropped as soon as the chain so far costs too much."""
    wide_share: int = between(0, ALWAYS, default=16)
    """Of time swaps: those of stretches longer than the class."""
    stretchings: int = between(0, 64, default=0)
    """How often a time swap may be tried again, made longer to take in a class that sticks out of it."""
    new_room_share: int = between(0, ALWAYS, default=24)
    """Of time swaps: those in which the class asks for another room."""
    room_holder_share: int = between(0, ALWAYS, default=80)
    """Of time swaps: those in which whoever holds that room joins the chain."""
    longest_kempe_chain: int = between(1, 1000, default=6)
    """Classes in a time swap, for each period of its width."""

    leaving_share: int = between(0, ALWAYS, default=0)
    """Of all moves: those that leave a class out for a while."""
    returning_share: int = between(0, ALWAYS, default=0)
    """Of all moves while some class is out: those that bring one back."""
    absence_price: int = between(0, LARGEST, default=0)
    """For each class that is out, as a cost."""
    wait_price: int = between(0, LARGEST, default=0)
    """What more it may cost to bring a class back, for each 65,536 moves that it has been out."""

    chain_steps: int = between(0, 1000, default=6)
    """Insertions that an ejection chain may take, beyond one for each block that it starts with."""
    chain_neighbours: int = between(0, 16, default=2)
    """The most classes that it ejects at the start, beside the one drawn."""
    chain_ejection_limit: int = between(1, LARGEST, default=3 * EJECTION_UNIT + 1)
    """Each of its insertions spends less ejection cost than this."""
    chain_ejection_price: int = between(1, LARGEST, default=1)
    """A unit of ejection cost, as a cost."""
    chain_noise: int = between(0, LARGEST, default=4)
    """The least noise on the price of each start, as a cost."""

    def __post_init__(self) -> None:
        validate(self)
