"""Annealing a timetable in parts, and putting them together again.

A *part* is some days of the week. Moves within different parts cannot clash, for people or for rooms, and the
costs of their days simply add up. Only rules that span days can be caught out.
"""

from dataclasses import replace

import numpy as np

from pipeline.placement.arrays.option_arrays import Numbers
from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import HARD, NEVER, NONE
from pipeline.placement.layout import SAVES_NONE, START, Layout, layout_of, set_best
from pipeline.placement.pacing import seed_of
from pipeline.placement.parameters import ALWAYS, AnnealingParameters
from pipeline.placement.search import Engine

ROUND = 12  # moves for each class, in each part
MORE_CHAINS = 2.5  # times as many ejection chains: with fewer days, fewer swaps fit
MENDING_TRIES, MENDING_MOVES = 8, 4096


class SplitWeek:
    """What it gives depends only on its arguments, whatever it has been asked before."""

    def __init__(self, engine: Engine, seed: int, parts: int) -> None:
        self.engine, self.seed, self.parts = engine, seed, parts
        self.moves = max(engine.tuning.chunk // 2, ROUND * engine.problem.classes.count)  # for a part
        self._state = engine.problem.fresh_state(seed, engine.tuning.breach_price)
        self._state.best.cost = SAVES_NONE
        self._in_hand: Layout | None = None

    def cost(self, layout: Layout) -> int:
        """In the kernel's units."""
        if layout is not self._in_hand:
            set_best(self._state, layout)
            self.engine.work(self._state, jobs.RESTORE, 0)
            self.engine.work(self._state, jobs.RECOUNT, 0)
            self._in_hand = layout
        return self._state.costs.total

    def anneal(self, layout: Layout, round_number: int, part: int, temperature: int) -> Layout:
        """The timetable after a round's moves within one part."""
        state, starts = self._state, self.engine.problem.starts
        is_own_slot = self._parts_by_slot(round_number) == part
        is_own = is_own_slot[layout[START]] & (layout[START] != NONE)
        if not is_own.any():
            return layout
        self.cost(layout)
        is_listed = is_own_slot[starts.slot_list]
        state.starts.slot_list = starts.slot_list[is_listed]
        state.starts.slot_from = np.append(0, np.cumsum(is_listed))[starts.slot_from]
        state.conflicts.placed_at[:] = np.where(is_own, 0, NEVER)
        state.annealing.own, state.annealing.own_count = np.flatnonzero(is_own), is_own.sum()
        state.seed = seed_of(self.seed, round_number, "part", part)
        mix = self.engine.tuning.annealing(temperature)
        mix = replace(mix, ejection_chain_share=int(MORE_CHAINS * mix.ejection_chain_share))
        self._run(mix, temperature, self.moves)
        state.starts, state.annealing.own_count = starts, 0
        state.conflicts.placed_at[:] = 0
        return layout_of(state.now)

    def join(self, layout: Layout, round_number: int, annealed: list[Layout], temperature: int) -> Layout:
        """Each part's changes together; or the first part's alone, if they break a hard rule past mending."""
        part_of = self._parts_by_slot(round_number)[layout[START]]
        joined = np.take_along_axis(np.stack(annealed), part_of[None, None], axis=0)[0]
        breaches = 0 if self.cost(joined) < HARD else self.cost(annealed[0]) // HARD
        if self.cost(joined) // HARD <= breaches:
            return joined
        self._state.seed = seed_of(self.seed, round_number, "mending")
        on_breaches = replace(
            self.engine.tuning.annealing(temperature), temperature=HARD // 4, focus_share=ALWAYS
        )
        for _ in range(MENDING_TRIES):
            self._run(on_breaches, temperature, MENDING_MOVES)
            if self._state.costs.total // HARD <= breaches:
                self._in_hand = layout_of(self._state.now)
                return self._in_hand
        return annealed[0]

    def _parts_by_slot(self, round_number: int) -> Numbers:
        """The days are dealt out anew in each round."""
        grid = self.engine.problem.grid
        order = np.argsort([seed_of(self.seed, round_number, "day", day) for day in range(grid.days)])
        return (order % self.parts)[grid.day_of]

    def _run(self, mix: AnnealingParameters, temperature: int, moves: int) -> None:
        """The state is left with every relation priced."""
        self._in_hand = None
        self.engine.set_mix(self._state, mix, temperature)
        self.engine.work(self._state, jobs.ANNEAL, moves)
        self.engine.price_in_full(self._state)
