from dataclasses import replace

from pipeline.model.rules import Rule
from pipeline.model.term import Room
from pipeline.placement.parameters import ALWAYS
from tests.support.single_moves import SWAP_TIMES, neighbours, tries_that_move
from tests.support.small_terms import away, lesson, small_term


def test_a_class_moves_to_a_free_period_or_swaps_with_its_teachers_other_class():
    term = small_term(lesson("a", "T"), lesson("b", "T"), periods=3)
    assert neighbours(term, "a 0 R0; b 1 R1", SWAP_TIMES) == {
        "a 2 R0; b 1 R1",
        "a 0 R0; b 2 R1",
        "a 1 R0; b 0 R1",
    }


def test_a_kempe_chain_takes_all_who_share_someone_and_no_other():
    term = small_term(
        lesson("a", "T"), lesson("b", "T", "G"), lesson("c", "U", "G"), lesson("d", "V"), periods=2
    )
    assert neighbours(term, "a 0 R0; b 1 R1; c 0 R2; d 0 R3", SWAP_TIMES) == {
        "a 1 R0; b 0 R1; c 1 R2; d 0 R3",
        "a 0 R0; b 1 R1; c 0 R2; d 1 R3",
    }


def test_a_chain_is_dropped_if_one_of_it_is_absent_or_it_grows_too_long():
    lessons = lesson("a", "T"), lesson("b", "T", "G"), lesson("c", "U", "G")
    before = "a 0 R0; b 1 R1; c 0 R2"
    assert not neighbours(
        small_term(*lessons, periods=2, absences=away("teacher", "U", 1)), before, SWAP_TIMES
    )
    assert not neighbours(small_term(*lessons, periods=2), before, SWAP_TIMES, longest_kempe_chain=2)


def test_a_wide_swap_moves_neighbouring_classes_together():
    term = small_term(lesson("a", "T"), lesson("b", "T"), periods=4)
    together = "a 2 R0; b 3 R1"
    assert together not in neighbours(term, "a 0 R0; b 1 R1", SWAP_TIMES)
    assert together in neighbours(term, "a 0 R0; b 1 R1", SWAP_TIMES, wide_share=ALWAYS)


def test_the_holder_of_the_only_room_changes_places_with_the_class():
    term = small_term(lesson("a", "T"), lesson("b", "U"), periods=2, rooms=[Room("R")])
    assert not neighbours(term, "a 0 R; b 1 R", SWAP_TIMES, room_holder_share=0)
    assert neighbours(term, "a 0 R; b 1 R", SWAP_TIMES, room_holder_share=ALWAYS) == {"a 1 R; b 0 R"}


def test_a_swap_that_costs_more_than_is_allowed_is_taken_back():
    late = Rule("forbidden_times", "assignment", weight=1, times=((0, 2),))
    term = small_term(lesson("a", "T"), periods=3, rules=[late])
    assert neighbours(term, "a 0 R0", SWAP_TIMES, allowed=0) == {"a 1 R0"}


def test_screening_drops_a_chain_that_begins_at_a_loss_but_finds_it_from_the_class_that_gains():
    def late(name, weight):
        return Rule("forbidden_times", "assignment", names=(name,), weight=weight, times=((0, 1),))

    term = small_term(lesson("a", "T"), lesson("b", "T"), periods=2, rules=[late("a", 1), late("b", 5)])
    drawn = {
        share: tries_that_move(term, "a 0 R0; b 1 R1", SWAP_TIMES, allowed=0, screened_share=share)
        for share in (0, ALWAYS)
    }
    assert set(drawn[0]) == set(drawn[ALWAYS]) == {"a 1 R0; b 0 R1"}
    assert 0.3 < len(drawn[ALWAYS]) / len(drawn[0]) < 0.7


def test_screening_does_not_exchange_two_classes_of_one_assignment():
    term, before = (
        small_term(lesson("a", "T", per_week=2), lesson("b", "U"), periods=2),
        "a 0 R0; a 1 R1; b 0 R2",
    )
    term = replace(term, rooms=(*term.rooms, Room("R2")))
    exchanged = "a 0 R1; a 1 R0; b 0 R2"
    assert exchanged in neighbours(term, before, SWAP_TIMES, screened_share=0)
    assert exchanged not in neighbours(term, before, SWAP_TIMES, screened_share=ALWAYS)


def test_a_swap_is_stretched_to_take_in_classes_that_stick_out():
    lessons = lesson("a", "T", length=2), lesson("b", "T"), lesson("c", "T"), lesson("d", "T", length=2)
    term, before = small_term(*lessons, periods=6), "a 0 R0; b 2 R1; c 3 R2; d 4 R3"
    halves_exchanged = "a 3 R0; b 5 R1; c 0 R2; d 1 R3"
    assert halves_exchanged not in neighbours(term, before, SWAP_TIMES, stretchings=0)
    assert halves_exchanged in neighbours(term, before, SWAP_TIMES, stretchings=1)
