"""A subproblem under a deadline, which breaks off both the building of its model and the solver."""

from collections.abc import Iterable, Sequence
from concurrent import futures

from ortools.sat.python import cp_model

from pipeline.feasibility.causes import Causes
from pipeline.feasibility.deadline import Deadline
from pipeline.feasibility.phrases import Row
from pipeline.feasibility.subproblem.class_constraints import add_relations
from pipeline.feasibility.subproblem.person_constraints import add_personal_rules
from pipeline.feasibility.subproblem.room_constraints import add_rooms
from pipeline.feasibility.subproblem.time_variables import Choice, PairTest, Subproblem
from pipeline.feasibility.survey import Numbers
from pipeline.matrices.extract import Flags

SHARE = 1 / 3  # of the time that is left: the most for building a model, and then for solving it
POLL_SECONDS = 0.05


class OutOfTimeError(Exception):
    """The deadline passed while a model was being built."""


class TimedSubproblem(Subproblem):
    """Looks at the clock in the steps that are taken for each class, person, room and pair of classes."""

    def __init__(
        self, causes: Causes, assignments: Sequence[int], lifted: frozenset[Row], deadline: Deadline
    ) -> None:
        self.deadline = deadline
        super().__init__(causes, assignments, lifted)

    def _check_clock(self) -> None:
        if self.deadline.passed:
            raise OutOfTimeError

    def domain(self, c: int) -> Numbers:
        self._check_clock()
        return super().domain(c)

    def by_slot(self, choices: Iterable[Choice]) -> dict[tuple[int, int], list[cp_model.IntVar]]:
        self._check_clock()
        return super().by_slot(choices)

    def any_of(self, flags: Sequence[cp_model.IntVar]) -> cp_model.IntVar:
        self._check_clock()
        return super().any_of(flags)

    def table(self, one: Choice, other: Choice, test: PairTest) -> Flags:
        self._check_clock()
        return super().table(one, other, test)


def is_possible(
    causes: Causes, assignments: Sequence[int], lifted: frozenset[Row], deadline: Deadline
) -> bool | None:
    """Whether the subproblem can be timetabled, or None if its share of the time ran out."""
    try:
        subproblem = TimedSubproblem(causes, assignments, lifted, deadline.part(SHARE))
        add_rooms(subproblem)
        add_personal_rules(subproblem)
        add_relations(subproblem)
    except OutOfTimeError:
        return None
    status = _solve(subproblem.model, deadline.part(SHARE))
    if status == cp_model.MODEL_INVALID:
        raise AssertionError(f"the model of a subproblem is invalid: {subproblem.model.validate()}")
    return None if status == cp_model.UNKNOWN else status != cp_model.INFEASIBLE


def _solve(model: cp_model.CpModel, deadline: Deadline) -> cp_model.CpSolverStatus:
    """The solver has a thread of its own, so that this one can hear Ctrl-C."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = deadline.left
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.cp_model_probing_level = 0
    with futures.ThreadPoolExecutor(1) as executor:
        solving = executor.submit(solver.solve, model)
        try:
            while not deadline.passed and not solving.done():
                futures.wait([solving], POLL_SECONDS)
        finally:
            while not solving.done():  # a solver that has not yet begun does not hear this
                solver.stop_search()
                futures.wait([solving], POLL_SECONDS)
    return solving.result()
