"""Completing from the other side: place every class, and anneal the breaches of hard rules away.

As in Morris's breakout method, a constraint grows dearer for as long as it stays broken. Most of that
*surplus* soon fades. A little is *lasting*, so that the search does not keep coming back to the same breach.
"""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from pipeline.placement.arrays.relaxation import BREACH, PRICES, Relaxation
from pipeline.placement.cooling import RISES
from pipeline.placement.ejection import Ejection
from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import HARD, NEVER
from pipeline.placement.layout import Layout, Work, layout_of
from pipeline.placement.parameters import EJECTION_UNIT, AnnealingParameters
from pipeline.placement.tuning import ejection_price_at

ROUND = 50  # moves for each class, between changes of prices
LASTING_RISE = 25  # in the units of BREACH, for each round that a constraint is broken
LASTING_ROUNDS = 4096  # a round takes off one part in so many


class Preset(NamedTuple):
    """Temperature and rise are in the units of BREACH."""

    temperature: int
    rise: int  # in the price of a constraint that is broken after a round
    fade: int  # percent of each price's surplus that a round takes off
    ejection_chain_share: int
    chain_steps: int
    stretchings: int


PRESETS = (
    Preset(temperature=150, rise=300, fade=3, ejection_chain_share=128, chain_steps=20, stretchings=4),
    Preset(temperature=250, rise=100, fade=3, ejection_chain_share=32, chain_steps=6, stretchings=0),
    Preset(temperature=200, rise=500, fade=2, ejection_chain_share=32, chain_steps=6, stretchings=4),
    Preset(temperature=100, rise=500, fade=10, ejection_chain_share=64, chain_steps=6, stretchings=0),
)


class Breakout:
    """One candidate's search of the relaxed term."""

    def __init__(self, work: Work, relaxation: Relaxation, seed: int, chunk: int) -> None:
        self.work, self.relaxation, self.chunk = work, relaxation, chunk
        self.state = relaxation.fresh_state(seed)
        self.shortfall = NEVER  # the fewest constraints that were broken in this turn
        self.closest: Layout | None = None  # the timetable that had them
        self._ejection = Ejection(work, self.state, chunk)
        self._surplus, self._lasting = np.zeros((2, relaxation.constraints), np.int64)
        self._is_hardened = np.zeros(relaxation.constraints, np.bool_)
        self._is_stuck = relaxation.is_relation  # and broken after every round of this turn
        self._presets = cycle(PRESETS)
        self._preset = PRESETS[0]

    def begin_turn(self) -> None:
        """Change to the next preset, and make hard again the relations that the last never mended.

        Where no one move mends a relation, no price will. Ejection can.
        """
        placed_all = self.closest is not None  # if not, the hardened ones may be why
        self._is_hardened = (self._is_hardened | self._is_stuck) & placed_all
        self._set_prices()
        if self._is_hardened.any():
            self.work(self.state, jobs.CLEAR_BREACHES, 0)
        self._preset, self.shortfall, self.closest = next(self._presets), NEVER, None
        self._is_stuck = self.relaxation.is_relation

    def restart(self) -> None:
        """From nothing placed, with no surplus, nothing hardened, and half of what is lasting."""
        self._ejection.restart()
        self._surplus[:] = 0
        self._lasting //= 2
        self._is_hardened[:] = False
        self._set_prices()

    def run_chunk(self) -> None:
        state = self.state
        if not self._ejection.is_done:
            self._ejection.run_chunk(shuffles=True)
            return
        state.improving = _mix_of(self._preset)
        state.annealing.thresholds[:] = RISES * self._preset.temperature
        state.best.cost = -1  # costs of different rounds cannot be compared
        until = state.moves + self.chunk
        while state.moves < until and self.shortfall:
            self.work(state, jobs.RECOUNT, 0)
            self.work(state, jobs.ANNEAL, min(self.chunk, ROUND * state.classes.count))
            self._end_round()

    def _end_round(self) -> None:
        broken = self.relaxation.broken(self.state)
        if broken.sum() < self.shortfall:
            self.shortfall, self.closest = int(broken.sum()), layout_of(self.state.now)
        surplus = self._surplus * (100 - self._preset.fade) // 100 + self._preset.rise * broken
        self._surplus = np.minimum(surplus, PRICES[-1])
        self._lasting += LASTING_RISE * broken - self._lasting // LASTING_ROUNDS
        self._is_stuck = self._is_stuck & broken
        self._set_prices()

    def _set_prices(self) -> None:
        prices = BREACH + self._surplus + self._lasting
        self.relaxation.set_prices(self.state, np.where(self._is_hardened, HARD, prices))


def _mix_of(preset: Preset) -> AnnealingParameters:
    ejection_price = ejection_price_at(preset.temperature)
    return AnnealingParameters(
        temperature=preset.temperature,
        focus_share=180,
        room_swap_share=2,
        longest_kempe_chain=32,
        stretchings=preset.stretchings,
        ejection_chain_share=preset.ejection_chain_share,
        screened_share=224,
        chain_steps=preset.chain_steps,
        chain_ejection_limit=4 * EJECTION_UNIT + 1,
        chain_ejection_price=ejection_price,
        chain_noise=4 * ejection_price,
    )
