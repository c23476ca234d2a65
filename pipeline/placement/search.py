"""The default strategy: one candidate's search, a chunk at a time."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cache

from pipeline.matrices.extract import Matrices
from pipeline.model.timetable import Timetable
from pipeline.placement.arrays.bare_term import bare_term
from pipeline.placement.arrays.problem import Problem
from pipeline.placement.arrays.relation_arrays import ignoring, weighted_on_rooms
from pipeline.placement.arrays.relaxation import Relaxation
from pipeline.placement.completing import Stalled, completing
from pipeline.placement.cooling import RISES
from pipeline.placement.editions import EDITIONS, LATEST, Edition
from pipeline.placement.ejection import Ejection
from pipeline.placement.kernel import jit, jobs
from pipeline.placement.kernel.state import HARD, MOVED, NONE, RETIMED, State
from pipeline.placement.layout import change_term
from pipeline.placement.pacing import COMPLETING, most_contested
from pipeline.placement.parameters import AnnealingParameters
from pipeline.placement.pruning.propagation import usable_starts
from pipeline.placement.tuning import Tuning


class Engine:
    """What a run's searches share. With `warm_start` they begin at `keep`, but pay nothing to leave it."""

    def __init__(
        self, matrices: Matrices, keep: Timetable, notify: Callable[[str], None], warm_start: bool = False
    ) -> None:
        self.work, self.problem = (
            jit.load_once(jobs.work, notify),
            Problem(matrices, keep, bool(keep) and not warm_start),
        )
        if self.problem.students.count or self.problem.requests.count:
            jit.load_part(jit.STUDENTS, notify)
        if self.problem.rivals.words:
            jit.load_part(jit.RIVALS, notify)
        self.has_start = bool(keep)
        self._starts_warm = warm_start and self.has_start
        self.tuning = self._tuning_of(EDITIONS[LATEST])
        self._without_room_relations = ignoring(
            self.problem.relations, weighted_on_rooms(self.problem.relations)
        )
        self.work(self.problem.fresh_state(0, 0), jobs.TABULATE, 0)
        self.when_stalled = cache(self._stalled)

    def begin(self, seed: int) -> "Search":
        return Search(self, seed)

    def in_edition(self, edition: Edition) -> "Engine":
        """An engine for the same term, which searches as that edition does."""
        if edition == self.tuning.edition:
            return self
        engine = copy(self)
        engine.tuning = self._tuning_of(edition)
        return engine

    def set_mix(self, state: State, mix: AnnealingParameters, temperature: int) -> None:
        """Have a state anneal with these moves, at this temperature."""
        self.price_in_full(state)
        self._change_mix(state, mix)
        state.annealing.thresholds[:] = RISES * temperature

    def price_in_full(self, state: State) -> None:
        """With the relations on rooms too. So the timetable is saved, if it is the best."""
        if state.improving.ignores_room_relations:
            self._change_mix(state, replace(state.improving, ignores_room_relations=False))

    def _change_mix(self, state: State, mix: AnnealingParameters) -> None:
        """Count the costs again if it is to price other relations."""
        was_ignoring, state.improving = state.improving.ignores_room_relations, mix
        if mix.ignores_room_relations != was_ignoring:
            state.relations = self.problem.relations if was_ignoring else self._without_room_relations
            self.work(state, jobs.RECOUNT, 0)

    def _stalled(self) -> Stalled:
        bare = bare_term(self.problem)
        if not self.tuning.has_hard_rules:
            return Stalled(bare, None)
        starts = usable_starts(bare_term(self.problem, merges=False), self.work)
        return Stalled(bare, Relaxation(bare, starts))

    def _tuning_of(self, edition: Edition) -> Tuning:
        tuning = Tuning(self.problem, edition)
        if self._starts_warm:  # the hotter half would only melt what it was given
            del tuning.temperatures[: len(tuning.temperatures) // 2]
        return tuning


class Search:
    """One candidate: it completes the timetable, then improves it."""

    def __init__(self, engine: Engine, seed: int) -> None:
        self.engine, self.work, self.problem, self.tuning = engine, engine.work, engine.problem, engine.tuning
        self.state = self.problem.fresh_state(seed, self.tuning.breach_price)
        self.temperatures = self.tuning.temperatures
        self._temperature = COMPLETING
        self._settled_at = 0  # in moves
        self._is_bare = False
        self._ejection = Ejection(self.work, self.state, self.tuning.chunk)
        self._completing = completing(self._ejection, self._when_stalled, seed, self.tuning.edition)
        if engine.has_start:
            self.work(self.state, jobs.RESTORE, 0)
            self.work(self.state, jobs.CLEAR_BREACHES, 0)

    def run_chunk(self, step: int) -> None:
        """Go on completing, or anneal at the temperature `step`; if that is negative, sketch at its opposite.

        Once every class is placed, completing goes on to *settle*: it anneals until the students have had a
        look at their sections, and no deferred rule is broken.
        """
        state = self.state
        if step == COMPLETING and self._ejection.is_done and self.tuning.settling_moves:
            step = self.tuning.deferred_temperature if self._has_deferred_breach else 0
        if step == COMPLETING:
            next(self._completing)
            return
        if not self._improving:
            if self._is_bare:
                change_term(self.work, state, self.problem)
            self.work(state, jobs.RESTORE, 0)
            self.work(state, jobs.RECOUNT, 0)
            self._settled_at = state.moves + self.tuning.settling_moves
        if step != self._temperature:
            self._set_temperature(step)
        self.work(state, jobs.ANNEAL, self.tuning.chunk)

    def _when_stalled(self) -> Stalled:
        self._is_bare = True
        return self.engine.when_stalled()

    def _set_temperature(self, step: int) -> None:
        state, mix = self.state, self.tuning.annealing(step)
        was_sketching, self._temperature = state.improving.is_sketching, step
        self.engine.set_mix(state, mix, abs(step))
        if was_sketching and not mix.is_sketching:
            self.work(state, jobs.RECOUNT, 0)

    @property
    def _improving(self) -> bool:
        return self._temperature != COMPLETING

    @property
    def moves(self) -> int:
        return self.state.moves

    @property
    def _has_deferred_breach(self) -> bool:
        """While mending, perturbation hides them in the sum; there the hottest temperatures see to them."""
        state = self.state
        return self._improving and not state.kept.exists and state.best.cost % HARD >= state.deferred_price

    @property
    def all_placed(self) -> bool:
        if not (self._ejection.is_done and self.tuning.settling_moves):
            return self._ejection.is_done
        is_settled = self.finished or (self._improving and self.moves >= self._settled_at)
        return is_settled and not self._has_deferred_breach

    @property
    def finished(self) -> bool:
        """Nothing to move, or the cost is at its floor, or a mended timetable has moved nothing."""
        state = self.state
        if not self._improving:
            return False
        unperturbed = state.kept.exists and state.best.cost < MOVED and (state.kept.start != NONE).all()
        return bool(state.best.cost <= state.floors.total or unperturbed or (state.now.start == NONE).all())

    @property
    def standing(self) -> tuple[int, float | None]:
        """Unplaced classes, and once improving the best cost, leaving out hard breaches and perturbation."""
        best = self.state.best
        unplaced = int((best.start == NONE).sum())
        ceiling = self.state.deferred_price if self.tuning.settling_moves else HARD
        soft = best.cost % (RETIMED if self.state.kept.exists else ceiling)
        return unplaced, self.problem.scale.cost(soft) if self._improving else None

    def timetable(self) -> Timetable:
        """The best so far."""
        return self.problem.timetable(self.state.best, self.state.best.choice.tolist())

    def contested(self) -> tuple[int, ...]:
        """The classes that most often found no free start."""
        return most_contested(self.state.conflicts.count[self.state.blocks.leader])
