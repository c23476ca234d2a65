"""The term that a stalled search goes on in: fewer calendars, and the same timetables."""

from itertools import combinations, pairwise, product
from random import Random

import pytest

from pipeline.matrices.extract import extract
from pipeline.model.term import Room
from pipeline.placement.arrays import clique_cover
from pipeline.placement.arrays.bare_term import bare_term
from pipeline.placement.arrays.clique_cover import fewer_cliques
from pipeline.placement.arrays.problem import Problem
from tests.support.random_terms import EVERY_RULE, random_term
from tests.support.small_terms import lesson, small_term

EVERY_PAIR = list(combinations(range(5), 2))


def edges(cliques):
    return {pair for clique in cliques for pair in combinations(sorted(clique), 2)}


def kept_apart(problem):
    """The pairs of options that share a calendar."""
    options = problem.options
    own = [set(options.calendar_list[a:b].tolist()) for a, b in pairwise(options.calendar_from)]
    return {(one, other) for one, other in combinations(range(len(own)), 2) if own[one] & own[other]}


def always_share_a_room(problem, one, other):
    def choices(option):
        domain, venues = problem.options.domain[option], problem.venues
        listed = problem.domains.venue_list[slice(*problem.domains.venue_from[domain : domain + 2])]
        return [set(venues.part_list[slice(*venues.part_from[venue : venue + 2])]) for venue in listed]

    in_one_week = problem.options.layers[one] & problem.options.layers[other]
    return in_one_week and all(ours & theirs for ours, theirs in product(choices(one), choices(other)))


def test_pairs_that_form_a_clique_become_one():
    assert fewer_cliques(EVERY_PAIR, [], 5) == [(0, 1, 2, 3, 4)]


def test_what_the_given_cliques_join_needs_no_other():
    assert fewer_cliques([(0, 1), (1, 2), (2, 3)], [(0, 1, 2)], 4) == [(2, 3)]


@pytest.mark.parametrize("limit", ["MOST_OPTIONS", "MOST_LOOKS"])
def test_a_cover_that_would_take_too_long_is_not_made(monkeypatch, limit):
    monkeypatch.setattr(clique_cover, limit, 4)
    cliques = [*EVERY_PAIR, (5, 6)]
    assert fewer_cliques(cliques, [], 7) == cliques


def test_a_cover_joins_the_same_options_and_is_never_longer():
    shorter = 0
    for rng in map(Random, range(200)):
        cliques, given = (
            [tuple(rng.sample(range(14), rng.randint(1, 6))) for _ in range(rng.randrange(most))]
            for most in (20, 3)
        )
        cover = fewer_cliques(cliques, given, 14)
        assert edges([*cover, *given]) == edges([*cliques, *given])
        assert sum(map(len, cover)) <= sum(map(len, cliques))
        shorter += cover != cliques
    assert shorter > 100


def test_classes_with_one_room_between_them_share_a_calendar_unless_their_weeks_differ():
    lessons = lesson("a", "T", weeks="odd"), lesson("b", "U", weeks="even"), lesson("c", "V")
    problem = Problem(extract(small_term(*lessons, rooms=[Room("only")])))
    assert kept_apart(problem) == set()
    assert kept_apart(bare_term(problem)) == {(0, 2), (1, 2)}


@pytest.mark.parametrize("merges", [False, True])
def test_it_keeps_apart_all_who_share_people_and_otherwise_only_those_who_must_share_a_room(merges):
    by_room = 0
    for seed, rule in enumerate(EVERY_RULE):
        term = random_term(seed, rules=(rule,), pools=seed % 3 == 0, students=seed % 4 == 0)
        problem = Problem(extract(term))
        before, after = kept_apart(problem), kept_apart(bare_term(problem, merges))
        assert before <= after, rule
        assert all(always_share_a_room(problem, *pair) for pair in after - before), rule
        by_room += len(after - before)
    assert by_room > 20
