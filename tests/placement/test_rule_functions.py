"""Every rule of the catalogue reaches the search."""

import pytest

from pipeline.model.rules import Rule
from pipeline.placement.arrays.rule_functions import ON_CLASSES, ON_PEOPLE, function_of
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family


# The sections and the students' calendars have prices of their own.
@pytest.mark.parametrize(
    "name",
    [n for n, rule in CATALOGUE.items() if rule.family is not Family.SECTIONS and not rule.counts_clashes],
)
def test_a_rule_has_a_kernel_function(name):
    family = CATALOGUE[name].family
    if family in (Family.PRICE, Family.ROOM) and not CATALOGUE[name].reads_days:
        assert function_of(Rule(name, "group"), ON_PEOPLE + ON_CLASSES) is None  # the matrices price it
        return
    registries = ON_PEOPLE if family in (Family.PERSON, Family.PRICE) else ON_CLASSES
    for row in (Rule(name, "group"), Rule(name, "group", value=1, option=1)):
        assert function_of(row, registries), f"{name} has no function in pipeline/placement/kernel/rules/"
