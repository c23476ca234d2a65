"""What the breakout search charges for each broken constraint, and how that changes.

As in Morris's breakout method, a constraint grows dearer for as long as it stays broken. Most of that
*surplus* soon fades. A little is *lasting*, so that the search does not keep coming back to the same breach.
Prices are in the units of BREACH.
"""

import numpy as np

from pipeline.matrices.extract import Flags
from pipeline.placement.arrays.option_arrays import Numbers
from pipeline.placement.arrays.relaxation import BREACH, PRICES
from pipeline.placement.kernel.state import HARD

LASTING_RISE = 25  # for each round that a constraint is broken
LASTING_ROUNDS = 4096  # a round takes off one part in so many
KNOT_SHARE = 4  # a knot's constraints were broken after one round in so many
KNOT_PRICE = 8 * BREACH  # the least that lasts of theirs
KNOT_RISE = 200  # in that, for each round that one is broken while the timetable cools


class BreachPrices:
    """All arrays are by constraint."""

    def __init__(self, is_relation: Flags) -> None:
        self._is_relation = is_relation
        self._surplus, self._lasting, self._rounds_broken = np.zeros((3, len(is_relation)), np.int64)
        self._rounds = 0  # in this turn, as are those broken
        self._is_knot, self.is_hardened = np.zeros((2, len(is_relation)), np.bool_)

    @property
    def current(self) -> Numbers:
        return np.where(self.is_hardened, HARD, BREACH + self._surplus + self._lasting)

    def begin_turn(self, placed_all: bool) -> None:
        """Make hard again the relations that the last turn never mended: if no one move can, no price will.

        Unless that turn `placed_all` the classes, none is hard, since the hardened ones may be why.
        """
        is_stuck = self._is_relation & (self._rounds_broken == self._rounds)
        self.is_hardened = (self.is_hardened | is_stuck) & placed_all
        self._rounds = self._rounds_broken[:] = 0

    def learn(self, broken: Flags, rise: int, fade: int) -> None:
        """After a round. `fade` is the percent of each surplus that goes."""
        self._surplus = np.minimum(self._surplus * (100 - fade) // 100 + rise * broken, PRICES[-1])
        self._lasting += LASTING_RISE * broken - self._lasting // LASTING_ROUNDS
        self._rounds += 1
        self._rounds_broken += broken

    def single_out_knot(self) -> None:
        """The constraints that this turn often left broken become dear, and all others cheaper."""
        self._is_knot = KNOT_SHARE * self._rounds_broken >= self._rounds
        self._surplus[:] = 0
        self._lasting = np.where(self._is_knot, np.maximum(self._lasting, KNOT_PRICE), self._lasting * 7 // 8)

    def raise_knot(self, broken: Flags) -> None:
        """After a round of cooling, in which other constraints are meant to break."""
        self._lasting += KNOT_RISE * (broken & self._is_knot)

    def restart(self) -> None:
        """With no surplus, nothing hardened, and half of what is lasting."""
        self._surplus[:] = 0
        self._lasting //= 2
        self.is_hardened[:] = False
