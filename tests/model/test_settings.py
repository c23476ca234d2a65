"""Settings are checked in one place, and what can only mean one thing is taken as meant."""

import math

import numpy as np
import pytest

from flows.choices import Choices
from pipeline.api import InputError, Settings


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        (
            {"strategy": "sequental"},
            'strategy "sequental" is unknown: choose from search, sequential, improve.',
        ),
        ({"order": 1}, 'order "1" is unknown: choose from priority, random.'),
        ({"demands": ["group_gaps", "gaps"]}, 'demands "gaps" is unknown'),
        ({"demands": 9}, 'demands "9" is unknown'),
        ({"seconds": -5}, "seconds is -5: it must be a number, and not negative."),
        ({"seconds": math.nan}, "seconds is nan"),
        ({"seconds": "5"}, "seconds is '5'"),
        ({"seconds": np.array([1, 2])}, "seconds is array"),
        ({"moves": -1}, "moves is -1"),
        ({"candidates": 2.5}, "candidates is 2.5: it must be a whole number above 0."),
        ({"workers": -1}, "workers is -1"),
        ({"workers": True}, "workers is True"),
        ({"seed": [1]}, "seed is [1]"),
        ({"first": "no"}, "first is 'no': it must be True or False."),
    ],
)
def test_a_value_that_cannot_be_meant_is_named(given, problem):
    with pytest.raises(InputError) as raised:
        Settings(**given)
    [told] = raised.value.problems
    assert told.startswith(problem)


def test_every_problem_is_told_at_once():
    with pytest.raises(InputError) as raised:
        Settings(seconds=-5, strategy="sequental")
    assert len(raised.value.problems) == 2


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"demands": ["room_use"]}, {"demands": ("room_use",)}),
        ({"demands": "room_use"}, {"demands": ("room_use",)}),
        ({"moves": 1e6, "workers": np.int64(2)}, {"moves": 10**6, "workers": 2}),
        ({"first": np.True_, "seed": np.uint8(7)}, {"first": True, "seed": 7}),
        ({"workers": 0, "candidates": 0}, {}),
        ({"seconds": 0, "seed": "lucky"}, {"seconds": 0, "seed": "lucky"}),
        ({"first": 1}, {"first": True}),
        ({"seed": None, "strategy": None, "demands": None}, {}),
    ],
)
def test_other_spellings_become_plain_values(given, meant):
    assert repr(Settings(**given)) == repr(Settings(**meant))


def test_the_commands_problems_name_its_flags():
    with pytest.raises(InputError) as raised:
        Choices(seconds=-5, seed=2**31, strategy="sequential", demands=("gaps",)).over(Settings())
    assert raised.value.problems == (
        "--seconds is -5: it must be between 0.001 and 10000000.",
        "--seed is 2147483648: it must be between 0 and 2147483647.",
        '--demand "gaps" is unknown: choose from teacher_gaps, group_gaps, room_use.',
    )
