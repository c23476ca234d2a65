"""Classes that must start together compete for rooms with each other."""

from random import Random

import pytest

from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.settings import Settings
from pipeline.model.term import Assignment, Fixed, Group, Period, Room, Teacher, Term
from pipeline.placement.placer import Placer
from tests.support.brute_force import solvable

REAL = ("A", "B", "C", "D")


def term_with_a_block(seed):
    """Five classes in one or two periods, some of them a block. Rooms are soft, hard, home or combined."""
    rng, names = Random(seed), [f"L{n}" for n in range(5)]
    combined = Room("Both", parts=tuple(tuple(rng.sample(REAL, rng.randint(1, 2))) for _ in range(2)))
    rooms = [*REAL, "Both"] if len({*combined.parts[0], *combined.parts[1]}) > 1 else REAL
    assignments, rules, fixed = [], [], []
    for name in names:
        own, weight = tuple(rng.sample(rooms, rng.choice((1, 2, 2, 3)))), rng.choice((None, None, 95.0))
        people = {"teachers": (f"T{name}",), "groups": (f"G{name}",)}
        assignments.append(Assignment(name, 1, rooms=own, needs_room=weight is None, **people))
        if rng.random() < 0.7:
            liked = own if weight or rng.random() < 0.5 else own[:1]
            weight = weight or (None if liked == own else 50.0)
            rules.append(Rule("preferred_rooms", "assignment", (name,), rooms=liked, weight=weight))
        else:
            rules.append(Rule("home_rooms", "teacher", (f"T{name}",), rooms=own, weight=weight))
        if rng.random() < 0.2:
            fixed.append(Fixed(name, 0, 0))
    rules.append(Rule("same_start", "assignment", tuple(rng.sample(names, rng.randint(2, 4)))))
    return Term(
        "t",
        ("Mon",),
        (Period(),) * rng.randint(1, 2),
        teachers=tuple(Teacher(f"T{name}") for name in names),
        groups=tuple(Group(f"G{name}") for name in names),
        rooms=(*map(Room, REAL), combined)[: len(rooms)],
        assignments=tuple(assignments),
        fixed=tuple(fixed),
        rules=tuple(rules),
    )


def completes(term):
    settings = Settings(workers=1, moves=100_000, first=True)
    return Placer(extract(term), settings).place(0).score.complete


@pytest.mark.parametrize("hundred", range(2))
def test_a_block_finds_rooms_whenever_brute_force_does(hundred):
    terms = [term_with_a_block(100 * hundred + seed) for seed in range(100)]
    possible = [solvable(term) for term in terms]
    assert 20 < sum(possible) < 95
    assert [completes(term) for term in terms] == possible


def test_a_long_block_passes_its_rooms_along():
    """Each class likes the room that the next needs, and the last has no other."""
    count, rooms = 12, [f"R{n}" for n in range(12)]
    own = [tuple(rooms[n : n + 2]) for n in range(count)]
    names = tuple(f"L{n}" for n in range(count))
    likes = (
        Rule("preferred_rooms", "assignment", (name,), rooms=choice[-1:], weight=1.0)
        for name, choice in zip(names, own, strict=True)
    )
    term = Term(
        "t",
        ("Mon",),
        (Period(),),
        rooms=tuple(map(Room, rooms)),
        assignments=tuple(Assignment(name, 1, rooms=choice) for name, choice in zip(names, own, strict=True)),
        rules=(*likes, Rule("same_start", "assignment", names)),
    )
    assert completes(term)
