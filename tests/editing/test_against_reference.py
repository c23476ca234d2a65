"""Every answer of the editor is held to the reference scorer, on random terms with all the rules."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from pipeline.editing import actions
from pipeline.editing.chains import MOST_OTHERS, make_room
from pipeline.editing.editor import Editor
from pipeline.editing.live_layout import key_of
from pipeline.editing.options import options_for, rooms_for, swap_of
from pipeline.editing.teachers import teams_for
from pipeline.model.as_taught import people_chosen
from pipeline.model.classes import classes_of
from pipeline.model.errors import ClashError
from pipeline.rules.catalogue import CATALOGUE
from pipeline.scoring.score import Scorer, hard_counts
from tests.support.random_terms import EVERY_RULE, random_term, random_timetable, with_totals

SEEDS = range(4)


def with_all_rules(seed, hard=None):
    """Every other term has enrolled students and pools of teachers too."""
    term = random_term(seed, tuple(CATALOGUE) if seed % 2 else EVERY_RULE, hard=hard)
    return with_totals(term, seed) if seed % 3 == 0 else term


def sound_timetable(seed):
    """A timetable that breaks no hard rule, in a term where half of the rows that it keeps are hard."""
    term, rng = with_all_rules(seed, hard=False), Random(seed)
    plain = Scorer(replace(term, rules=()))
    placed, people = {}, people_chosen(random_timetable(term, seed))
    for attempt in range(12):
        for one in random_timetable(term, f"{seed} {attempt}"):
            if chosen := people.get(one.assignment):
                one = one.with_people(chosen.teachers, chosen.students)
            if key_of(one) not in placed and not any(plain.hard_violations((*placed.values(), one))):
                placed[key_of(one)] = one
    timetable = tuple(placed.values())
    rules = []
    for row in term.rules:
        hard = replace(row, weight=None)
        holds = rng.random() < 0.5 and not any(
            Scorer(replace(term, rules=(hard,))).hard_violations(timetable)
        )
        rules.append(hard if holds else row)
    return replace(term, rules=tuple(rules)), timetable


class Reference:
    def __init__(self, term, timetable):
        self.scorer, self.at = Scorer(term), {key_of(one): one for one in timetable}
        self.now = self.scorer.score(timetable)

    def after(self, *placements):
        return self.scorer.score(tuple((self.at | {key_of(one): one for one in placements}).values()))

    def agrees(self, placements, appraisal):
        after = self.after(*placements)
        if appraisal.cost_change is not None or appraisal.free:
            assert appraisal.cost_change == pytest.approx(after.cost - self.now.cost, abs=1e-6)
        broken = {(one.rule, frozenset(one.classes)) for one in after.violations if one.hard}
        assert {(one.rule, frozenset(one.classes)) for one in appraisal.obstacles} <= broken
        if self.now.hard == 0:
            assert appraisal.free == (after.hard == 0)
        elif appraisal.free:
            assert set(hard_counts(after)) <= set(hard_counts(self.now))
        return after


def some_classes(term, seed, count):
    return Random(seed).sample([(one.assignment.name, one.number) for one in classes_of(term)], count)


@pytest.fixture(scope="module", params=SEEDS)
def sound(request):
    term, timetable = sound_timetable(request.param)
    reference = Reference(term, timetable)
    assert reference.now.hard == 0
    return request.param, Editor(term, timetable), reference


def test_each_start_is_free_and_priced_as_the_reference_says(sound):
    seed, editor, reference = sound
    for key in some_classes(editor.term, seed, 3):
        for brief, full in zip(options_for(editor, key), options_for(editor, key, in_full=True), strict=True):
            after = reference.agrees([full.placement], full.appraisal)
            assert full.appraisal.cost_change is not None
            assert {one.rule for one in full.appraisal.obstacles} == set(hard_counts(after))
            assert (brief.placement, brief.appraisal.free) == (full.placement, full.appraisal.free)
            assert set(brief.appraisal.obstacles) <= set(full.appraisal.obstacles)
    assert editor.layout.at == reference.at


def test_no_other_room_would_free_a_start_or_make_it_cheaper(sound):
    seed, editor, reference = sound
    rooms = [room.name for room in editor.term.rooms if not room.parts] + [None]
    for key in some_classes(editor.term, -seed, 3):
        for placement, appraisal in options_for(editor, key):
            of_people = {"teacher_clash", "group_clash"} & {one.rule for one in appraisal.obstacles}
            for room in () if of_people or placement == reference.at.get(key) else rooms:
                elsewhere = placement._replace(room=room, parts=())
                if not any(
                    reference.scorer.hard_violations(tuple((reference.at | {key: elsewhere}).values()))
                ):
                    assert appraisal.free
                    assert (
                        reference.now.cost + appraisal.cost_change <= reference.after(elsewhere).cost + 1e-6
                    )


def test_rooms_and_swaps_are_as_the_reference_says(sound):
    seed, editor, reference = sound
    keys = Random(seed).sample(sorted(reference.at), 4)
    for key, other in zip(keys, [*keys[1:], keys[0]], strict=True):
        for placement, appraisal in rooms_for(editor, key):
            reference.agrees([placement], appraisal)
        if swap := swap_of(editor, key, other):
            reference.agrees(*swap)
            assert [one[2:4] for one in swap.placements] == [reference.at[other][2:4], reference.at[key][2:4]]


def test_an_assignment_that_is_wholly_in_the_tray_is_priced_with_the_people_that_it_would_get(sound):
    seed, editor, reference = sound
    term = reference.scorer.demands.term
    for row in [row for row in term.assignments if row.pools or row.course][:3] or term.assignments[:1]:
        rest = tuple(one for one in editor.timetable if one.assignment != row.name)
        without, left_out = Editor(term, rest), Reference(term, rest)
        for placement, appraisal in Random(seed).sample(options_for(without, (row.name, 0), in_full=True), 4):
            left_out.agrees([placement], appraisal)
            assert "wrong_teacher" not in {one.rule for one in appraisal.obstacles}
        for proposal in teams_for(editor, row.name):
            reference.agrees(*proposal)


def test_every_chain_breaks_nothing_and_is_priced_as_the_reference_says():
    lengths = Counter()
    for seed in SEEDS:
        term, timetable = sound_timetable(seed)
        pins = {key_of(one) for one in timetable[::5]}
        editor, reference = Editor(term, timetable, pins), Reference(term, timetable)
        for key in sorted(set(some_classes(term, seed, 5)) - pins):
            blocked = [one.placement for one in options_for(editor, key) if not one.appraisal.free]
            for start in Random(seed).sample(blocked, 2):
                for chain in make_room(editor, start):
                    assert reference.agrees(*chain).hard == 0
                    assert chain.placements[0][:5] == start[:5]
                    assert pins.isdisjoint(map(key_of, chain.placements))
                    lengths[len(chain.placements) - 1] += 1
        assert editor.layout.at == reference.at
    assert lengths[1] and lengths[2] and max(lengths) <= MOST_OTHERS


@pytest.mark.parametrize("seed", SEEDS)
def test_a_broken_timetable_is_priced_too_and_a_free_start_breaks_no_further_rule(seed):
    term = with_all_rules(seed)
    timetable = random_timetable(term, seed, placed=0.7)
    editor, reference = Editor(term, timetable), Reference(term, timetable)
    for key in some_classes(term, seed, 2):
        for placement, appraisal in options_for(editor, key, in_full=True):
            reference.agrees([placement], appraisal)


def test_after_any_edits_and_undos_the_editor_stands_as_the_reference_says(sound):
    seed, _, reference = sound
    timetable, rng = tuple(reference.at.values()), Random(seed)
    editor, edits = Editor(reference.scorer.demands.term, timetable), []
    for _ in range(16):
        (key,) = some_classes(editor.term, rng.random(), 1)
        option = rng.choice(options_for(editor, key))
        if edits and rng.random() < 0.3:
            edits.pop()
        elif key in editor.layout.at and (teams := teams_for(editor, key[0])) and rng.random() < 0.5:
            edits.append(actions.give_to(editor, key, teams[0].placements[0].teachers, force=True))
        elif key in editor.layout.at and rng.random() < 0.3:
            edits.append(actions.take_off(editor, key))
        else:
            if not option.appraisal.free and option.placement[:5] != editor.layout.at.get(key, ())[:5]:
                with pytest.raises(ClashError):
                    actions.place(editor, "move", [option.placement])
            edits.append(actions.place(editor, "move", [option.placement], force=True))
        editor.follow(edits)
        judged = reference.scorer.score(editor.timetable)
        assert editor.cost == pytest.approx(judged.cost, abs=1e-5)
        assert gist(editor.faults) == gist(one for one in judged.violations if one.hard)
        assert len(editor.tray) == judged.unplaced
    editor.follow([])
    assert (editor.layout.at, editor.faults) == (reference.at, [])


def gist(violations):
    return Counter((one.rule, one.amount, frozenset(one.classes)) for one in violations)
