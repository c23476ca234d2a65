"""Each declaration is whole, and its properties are true of its reference."""

import inspect
import pkgutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from importlib import import_module
from random import Random

import pytest

from pipeline.publishing.edition import LANGUAGES
from pipeline.rules import declared
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family, RuleType
from pipeline.scoring.class_sets import week_by_week, whole_term
from pipeline.scoring.person_weeks import weeks_of_person
from pipeline.scoring.score import Scorer
from pipeline.scoring.timetable_index import Demands, Layout
from tests.support.places import ROOT
from tests.support.random_terms import random_term, random_timetable

each_rule = pytest.mark.parametrize("name", CATALOGUE)
SEEDS = range(60)
NEVER_BOUNDED = (Family.PRICE, Family.ROOM, Family.SECTIONS)


def term_with(name, seed):
    return replace(random_term(seed, [name], hard=False), default_costs=False, travel=())


def test_the_catalogue_holds_every_declaration_once():
    files = [
        import_module(f"{declared.__name__}.{file.name}") for file in pkgutil.iter_modules(declared.__path__)
    ]
    names = Counter(one.name for file in files for one in vars(file).values() if isinstance(one, RuleType))
    assert not names.keys() - CATALOGUE.keys(), "list the file of these rules in pipeline/rules/catalogue.py"
    assert [name for name, times in names.items() if times > 1] == []


def test_the_catalogue_loads_no_heavy_library():
    code = "import sys, pipeline.rules.catalogue; print(*{'numpy', 'ortools', 'numba'} & set(sys.modules))"
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert loaded.stdout.split() == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_rule_has_a_label(language):
    missing = [name for name, rule in CATALOGUE.items() if not rule.labels.get(language)]
    assert not missing, f'add a label in "{language}" to the declaration of {", ".join(missing)}'


def test_every_rule_has_a_test_of_its_name():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests" / "scoring").glob("*_rules.py"))
    missing = [f"test_{name}" for name in CATALOGUE if f"def test_{name}(" not in tests]
    assert not missing, f"add {', '.join(missing)} to one of tests/scoring/*_rules.py"


def test_every_price_can_be_read_by_placement():
    for name, rule in CATALOGUE.items():
        if rule.family is Family.PRICE and not rule.reads_days:
            prices = rule.start_prices or rule.room_prices or rule.dated_prices or rule.team_prices
            assert prices, f"{name} needs add_start_prices, add_room_prices or add_dated_prices"


@each_rule
def test_the_reference_finds_a_breach(name):
    def is_broken(seed):
        term = term_with(name, seed)
        return Scorer(term).score(random_timetable(term, seed)).costs.get(name)

    assert inspect.isfunction(CATALOGUE[name].reference)
    assert any(map(is_broken, SEEDS)), f"the reference function of {name} finds no breach in any random term"


@each_rule
def test_reads_rooms_is_true_of_the_reference(name):
    def rooms_matter(seed):
        term, rng = term_with(name, seed), Random(seed)
        scorer, timetable = Scorer(term), random_timetable(term, seed)
        moved = tuple(one._replace(room=rng.choice(term.rooms).name, parts=()) for one in timetable)
        return scorer.score(timetable).costs.get(name) != scorer.score(moved).costs.get(name)

    if CATALOGUE[name].reads_rooms:
        assert any(map(rooms_matter, SEEDS)), f"{name} declares reads_rooms, but no room changes its amount"
    else:
        assert not any(map(rooms_matter, SEEDS[:8])), f"declare reads_rooms=True for {name}"


def amounts(demands, timetable, name):
    """The reference's amount for each row of the rule, person or set of classes, and week of the term."""
    layout, rule_type, found = Layout(demands, timetable), CATALOGUE[name], Counter()
    for row, (rule, sets) in enumerate(demands.rules):
        if rule.rule != name:
            continue
        if rule_type.family is Family.PERSON:
            views = [(person, week) for person in sets[0] for week in weeks_of_person(layout, rule, person)]
        else:
            split = whole_term if rule_type.across_weeks else week_by_week
            views = [(at, classes) for at, members in enumerate(sets) for classes in split(layout, members)]
        for owner, view in views:
            amount = sum(breach.amount for breach in rule_type.reference(rule, view))
            for week in range(demands.term.week_count):
                found[row, owner, week] += amount * (view.weeks >> week & 1)
    return found


def without_clashes(demands, timetable):
    """The classes that meet none of their people's earlier ones, as in any timetable that a search holds."""
    kept, busy = [], set()
    for one in timetable:
        i = demands.index[one.assignment]
        row = demands.term.assignments[i]
        periods = range(one.period, one.period + row.length)
        cells = {
            (person, one.day, period) for person in (*row.teachers, *demands.units[i]) for period in periods
        }
        if busy.isdisjoint(cells):
            kept.append(one)
            busy |= cells
    return tuple(kept)


@pytest.mark.parametrize(
    "name", [name for name, rule in CATALOGUE.items() if rule.family not in NEVER_BOUNDED]
)
def test_improvement_bound_is_true_of_the_reference(name):
    rule_type = CATALOGUE[name]
    for seed in SEEDS[:10]:
        term = term_with(name, seed)
        timetable = random_timetable(term, seed)
        demands = Demands(term).as_in(timetable)
        timetable = without_clashes(demands, timetable)
        after = amounts(demands, timetable, name)
        for at, one in enumerate(timetable):
            before = amounts(demands, timetable[:at] + timetable[at + 1 :], name)
            by_period = rule_type.family is Family.PERSON or rule_type.bound_is_per_period
            steps = term.assignment[one.assignment].length if by_period else 1
            gain = max((before - after).values(), default=0)
            assert gain <= rule_type.improvement_bound * steps, (
                f"raise the improvement_bound of {name}: one class took {gain} off (seed {seed})"
            )
