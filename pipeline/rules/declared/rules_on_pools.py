"""Limits on all the selected classes together. Each text follows the classes."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.model.term import Assignment, has_kind
from pipeline.model.wording import count, listing
from pipeline.rules.declaration import Family, declare
from pipeline.rules.placed_classes import (
    Breach,
    Breaches,
    by_slot,
    limit,
    pairs_on_one_day,
    rooms_used,
    shared_periods,
    within,
)

if TYPE_CHECKING:
    from pipeline.feasibility.subproblem.class_constraints import RelatedClasses
    from pipeline.scoring.class_sets import ClassSet


@declare(
    Family.POOL,
    "for each pair, the periods that they share",
    labels={"en": "Overlapping classes", "ru": "Накладки занятий"},
    keeps_apart=True,
    most_at_once=lambda rule: 1,
)
def not_overlapping(rule: Rule, classes: ClassSet) -> Breaches:
    for pair in pairs_on_one_day(classes.placed):
        if shared := shared_periods(*pair):
            yield Breach(shared, f"overlap for {count(shared, 'period')}", pair)


@not_overlapping.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    classes.subproblem.keep_apart(classes.choices)


def are_of_both_kinds(rule: Rule, one: Assignment, other: Assignment) -> bool:
    """Whether either is of the row's `kind`, and the other of its `then_kind`."""
    orders = ((one, other), (other, one))
    return any(has_kind(first, rule.kind) and has_kind(second, rule.then_kind) for first, second in orders)


@declare(
    Family.POOL,
    "for each pair of a class of kind and a class of then_kind, the periods that they share",
    labels={"en": "Kinds of class that overlap", "ru": "Накладки видов занятий"},
    needs=("kind", "then_kind"),
    only_for="assignment",
)
def kinds_not_overlapping(rule: Rule, classes: ClassSet) -> Breaches:
    for one, other in pairs_on_one_day(classes.placed):
        shared = shared_periods(one, other)
        if shared and are_of_both_kinds(rule, one.assignment, other.assignment):
            text = f"put {rule.kind} and {rule.then_kind} together for {count(shared, 'period')}"
            yield Breach(shared, text, (one, other))


@kinds_not_overlapping.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    for one, other in classes.pairs(classes.choices):
        if are_of_both_kinds(rule, one.assignment, other.assignment):
            classes.subproblem.keep_apart((one, other))


@declare(
    Family.POOL,
    "for each period (of times, if given), classes in it over value",
    labels={"en": "Too many classes at once", "ru": "Слишком много занятий одновременно"},
    needs=("value",),
    may_have=("times",),
    most_at_once=limit,
)
def max_at_once(rule: Rule, classes: ClassSet) -> Breaches:
    for slot, held in by_slot(classes.placed).items():
        if len(held) > limit(rule) and (not rule.times or within(rule, *slot)):
            text = f"put {count(len(held), 'class')} in {classes.slot_name(*slot)}"
            yield Breach(len(held) - limit(rule), f"{text}, over the limit of {rule.value}", tuple(held))


@max_at_once.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    listed = set(classes.slots_inside(rule))
    for (_, slot), places in classes.by_slot().items():
        if slot in listed or not rule.times:
            classes.model.add(classes.total(places) <= limit(rule))


@declare(
    Family.POOL,
    "for each period (of times, if given), classes in it short of value; with option 1, only if it has any",
    labels={"en": "Too few classes at once", "ru": "Слишком мало занятий одновременно"},
    needs=("value",),
    may_have=("times", "option"),
    only_for="assignment",
    improvement_bound=1,
    bound_is_per_period=True,
    value_is_minimum=True,
    asks_for_classes=True,
)
def min_at_once(rule: Rule, classes: ClassSet) -> Breaches:
    held = by_slot(classes.placed)
    every_slot = product(range(len(classes.term.days)), range(len(classes.term.periods)))
    for slot in every_slot if classes.on_offer and not rule.option else list(held):
        if (short := limit(rule) - len(held[slot])) > 0 and (not rule.times or within(rule, *slot)):
            text = f"put {count(len(held[slot]), 'class')} in {classes.slot_name(*slot)}"
            yield Breach(
                short, f"{text}, under the minimum of {rule.value}", tuple(held[slot]) or classes.placed
            )


@min_at_once.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    held = classes.by_slot()
    slots = classes.slots_inside(rule) if rule.times else range(classes.survey.matrices.slots)
    for layer in filter(classes.most_periods, classes.layers):
        shorts = [classes.model.new_int_var(0, limit(rule), "") for _ in slots]
        for slot, short in zip(slots, shorts, strict=True):
            wanted = limit(rule) * (classes.any_of(held[layer, slot]) if rule.option else 1)
            classes.model.add(classes.total(held[layer, slot]) + short >= wanted)
        classes.model.add(classes.total(shorts) <= classes.periods_outside(layer))


@declare(
    Family.POOL,
    "periods of times that hold a class, over value",
    labels={"en": "Too many of the listed periods used", "ru": "Занято слишком много указанных пар"},
    needs=("value", "times"),
)
def max_slots_used(rule: Rule, classes: ClassSet) -> Breaches:
    used = [held for slot, held in by_slot(classes.placed).items() if within(rule, *slot)]
    if len(used) > limit(rule):
        holders = tuple(dict.fromkeys(one for held in used for one in held))
        text = f"put classes in {len(used)} of the listed periods, over the limit of {rule.value}"
        yield Breach(len(used) - limit(rule), text, holders)


@max_slots_used.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    held = classes.by_slot()
    for layer in classes.layers:
        used = [classes.any_of(held[layer, slot]) for slot in classes.slots_inside(rule)]
        classes.model.add(classes.total(used) <= limit(rule))


@declare(
    Family.POOL,
    "periods of times that hold a class, short of value",
    labels={"en": "Too few of the listed periods used", "ru": "Занято слишком мало указанных пар"},
    needs=("value", "times"),
    only_for="assignment",
    improvement_bound=1,
    bound_is_per_period=True,
    value_is_minimum=True,
    asks_for_classes=True,
)
def min_slots_used(rule: Rule, classes: ClassSet) -> Breaches:
    used = sum(within(rule, *slot) for slot in by_slot(classes.placed))
    if used < limit(rule) and classes.on_offer:
        text = f"put classes in {used} of the listed periods, under the minimum of {rule.value}"
        yield Breach(limit(rule) - used, text, classes.placed)


@min_slots_used.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    held = classes.by_slot()
    for layer in filter(classes.most_periods, classes.layers):
        used = [classes.any_of(held[layer, slot]) for slot in classes.slots_inside(rule)]
        classes.model.add(classes.total(used) + classes.periods_outside(layer) >= limit(rule))


@declare(
    Family.POOL,
    "rooms used over value",
    labels={"en": "Too many different rooms", "ru": "Слишком много разных аудиторий"},
    needs=("value",),
    across_weeks=True,
    reads_rooms=True,
)
def max_different_rooms(rule: Rule, classes: ClassSet) -> Breaches:
    if len(rooms := rooms_used(classes.placed)) > limit(rule):
        text = (
            f"put classes in {count(len(rooms), 'room')} ({listing(rooms)}), over the limit of {rule.value}"
        )
        yield Breach(len(rooms) - limit(rule), text, tuple(one for one in classes.placed if one.room))


@max_different_rooms.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    classes.at_most_rooms(limit(rule))
