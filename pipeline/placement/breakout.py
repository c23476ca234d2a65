"""Completing from the other side: place every class, and anneal the breaches of hard rules away.

In the end a *knot* of a few constraints is left, which no move can undo while all the others hold. Then the
timetable is *reheated*: the knot stays dear while the rest comes loose, and cools again round it.
"""

from functools import cache
from itertools import cycle
from typing import NamedTuple

import numpy as np

from pipeline.matrices.extract import Flags
from pipeline.placement.arrays.relaxation import Relaxation
from pipeline.placement.breach_prices import BreachPrices
from pipeline.placement.cooling import RISES
from pipeline.placement.ejection import Ejection
from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import NEVER
from pipeline.placement.layout import SAVES_NONE, Layout, Work, layout_of
from pipeline.placement.parameters import EJECTION_UNIT, AnnealingParameters
from pipeline.placement.tuning import ejection_price_at

ROUND = 50  # moves for each class, between changes of prices
REHEATS = (600, 1000)  # temperatures, in turn
COOLED = 250  # the temperature at which cooling ends
COOLING_ROUNDS = 60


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
COOLING_PRESETS = (PRESETS[2], PRESETS[2], PRESETS[2], PRESETS[0])  # for their moves, round by round


class Breakout:
    """One candidate's search of the relaxed term."""

    def __init__(self, work: Work, relaxation: Relaxation, seed: int, chunk: int) -> None:
        self.work, self.relaxation, self.chunk = work, relaxation, chunk
        self.state = relaxation.fresh_state(seed)
        self.shortfall = NEVER  # the fewest constraints that were broken in this turn
        self.closest: Layout | None = None  # the timetable that had them
        self._to_beat = NEVER  # the last turn's shortfall, unless it was reheated or restarted since
        self._ejection = Ejection(work, self.state, chunk)
        self._prices = BreachPrices(relaxation.is_relation)
        self._cooling: list[Preset] = []  # for each round that is left, the last first
        self._presets, self._reheats = cycle(PRESETS), cycle(REHEATS)
        self._preset = PRESETS[0]

    @property
    def has_stalled(self) -> bool:
        """Whether this turn came no closer than the last."""
        return self.shortfall >= self._to_beat

    @property
    def is_cooling(self) -> bool:
        """Whether the next chunk goes on cooling it."""
        return bool(self._cooling) and self._ejection.is_done

    def begin_turn(self) -> None:
        """Change to the next preset. Classes that break a hardened relation are left to ejection."""
        self._prices.begin_turn(placed_all=self.closest is not None)
        self._set_prices()
        if self._prices.is_hardened.any():
            self.work(self.state, jobs.CLEAR_BREACHES, 0)
        self._to_beat = NEVER if self._cooling or not self._ejection.has_tried_all else self.shortfall
        self._preset, self.shortfall, self.closest = next(self._presets), NEVER, None

    def reheat(self) -> None:
        """Between turns. The next begins by cooling it again."""
        self._prices.single_out_knot()
        temperatures = np.rint(np.geomspace(COOLED, next(self._reheats), COOLING_ROUNDS)).astype(int).tolist()
        self._cooling = [
            preset._replace(temperature=temperature)
            for preset, temperature in zip(cycle(COOLING_PRESETS), temperatures)
        ]

    def restart(self) -> None:
        """From nothing placed."""
        self._ejection.restart()
        self._prices.restart()
        self._set_prices()

    def run_chunk(self) -> None:
        if not self._ejection.is_done:
            self._ejection.run_chunk(shuffles=True)
            return
        until, preset = self.state.moves + self.chunk, self._preset
        while self.state.moves < until and self.shortfall:
            if self._cooling:
                self._prices.raise_knot(self._run_round(self._cooling.pop()))
            else:
                self._prices.learn(self._run_round(preset), preset.rise, preset.fade)
            self._set_prices()

    def _run_round(self, preset: Preset) -> Flags:
        """Gives the constraints that are then broken."""
        state = self.state
        state.improving = _mix_of(preset)
        state.annealing.thresholds[:] = RISES * preset.temperature
        state.best.cost = SAVES_NONE  # costs of different rounds cannot be compared
        self.work(state, jobs.RECOUNT, 0)
        self.work(state, jobs.ANNEAL, min(self.chunk, ROUND * state.classes.count))
        broken = self.relaxation.broken(state)
        if broken.sum() < self.shortfall:
            self.shortfall, self.closest = int(broken.sum()), layout_of(state.now)
        return broken

    def _set_prices(self) -> None:
        self.relaxation.set_prices(self.state, self._prices.current)


@cache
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
