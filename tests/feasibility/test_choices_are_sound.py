"""No proof forgets that teachers and sections are still to be chosen."""

from random import Random

from pipeline.feasibility.check import check
from pipeline.feasibility.explain import explain
from pipeline.matrices.extract import extract
from pipeline.model.settings import Settings
from pipeline.model.verdict import is_infeasible
from pipeline.placement.placer import Placer
from pipeline.rules.catalogue import CATALOGUE
from tests.support.random_terms import random_term


def test_a_term_that_the_search_completes_is_never_called_impossible():
    completed = 0
    for seed in range(120):
        rules = [*Random(seed).sample(sorted(CATALOGUE), 3), "student_clash"][: 3 + seed % 2]
        matrices = extract(random_term(seed, rules, "tiny", hard=True, students=seed % 3 > 0, pools=True))
        found = Placer(matrices, Settings(moves=4000, candidates=1, first=True)).place(0)
        if found.score.complete:
            completed += 1
            assert not is_infeasible(check(matrices)), seed
            assert not is_infeasible(explain(matrices, found.timetable[1:])), seed
    assert completed > 15
