"""docs/rules.md, held to the catalogue, with its examples read as a user's tables would be."""

import re

import pytest

from pipeline.formats.inputs import read_term
from pipeline.model.students import students_of
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import bindings_of, default_rules
from tests.support.places import ROOT

PAGE = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)
TABLES = {
    "term": "name,days,first_day,weeks\nexamples,Mon;Tue;Wed;Thu;Fri;Sat,2027-02-08,18\n",
    "holidays": "date\n2027-03-08\n",
    "unavailable": "kind,name,from\nteacher,Orlova,2027-03-09\n",
    "periods": "period\n1\n2\n3\n4\n5\n6\n",
    "teachers": "teacher\nOrlova\n",
    "groups": "group,size\nET-11,20\nET-12,20\n",
    "rooms": next(block for block in BLOCKS if block.startswith("room,")),
    "travel": next(block for block in BLOCKS if block.startswith("from,")),
    "assignments": "assignment,kind,teachers,groups,per_week,course\n"
    + "".join(
        f"{name},{name.lower()},Orlova,ET-11,1\n"
        for name in ("Lecture", "Practical", "Lab", "Sport", "English")
    )
    + "German,,Orlova,,1,DE\nGerman 2,,Orlova,,1,DE\n",
    "students": "student\nIvy\n",
    "enrolments": "student,course\nIvy,DE\n",
}


def section(title):
    return PAGE.split(f"\n## {title}\n")[1].split("\n## ")[0]


def table_rows(text):
    return [
        [cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in text.splitlines()
        if line[:3] == "| `"
    ]


def entries():
    for family in section("The catalogue").split("\n### ")[1:]:
        header = re.search(r"Example: `(.*)`", family)[1]
        for name, amount, example in table_rows(family):
            yield name, amount, f"{header}\n{example}\n"


def read_with(folder, rules):
    for name, text in (TABLES | {"rules": rules}).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return read_term(folder, warn=pytest.fail)


def test_every_rule_has_its_line_in_the_manual():
    missing = set(CATALOGUE) - {name for name, _, _ in entries()}
    assert not missing, f"add a line to the catalogue in docs/rules.md for {', '.join(sorted(missing))}"


def test_every_rule_has_one_entry_that_marks_the_columns_it_needs():
    marked = [(name, set(re.findall(r"\*\*(\w+)\*\*", amount))) for name, amount, _ in entries()]
    assert sorted(marked) == sorted((name, set(kind.needs)) for name, kind in CATALOGUE.items())
    assert {name for name, amount, _ in entries() if "across weeks" in amount} == {
        name for name, kind in CATALOGUE.items() if kind.across_weeks
    }


def test_every_entrys_example_is_read_and_binds_someone(tmp_path):
    for name, _, example in entries():
        term = read_with(tmp_path, example)
        assert [rule.rule for rule in term.rules] == [name]
        assert any(rule is term.rules[0] for rule, _ in bindings_of(term, students_of(term))), name


def test_the_longer_examples_are_read(tmp_path):
    for block in (block for block in BLOCKS if block.startswith("rule,")):
        term = read_with(tmp_path, block)
        assert len(term.rules) == len(block.splitlines()) - 1
    assert term.room["Lab and classroom"].parts == (("214", "216"), ("101",))


def test_the_defaults_are_those_of_the_model(tmp_path):
    listed = {
        (name, target, None if weight == "hard" else float(weight))
        for name, targets, _, weight in table_rows(section("The defaults"))
        for target in targets.split(", ")
    }
    defaults = default_rules(read_with(tmp_path, BLOCKS[0]))
    assert listed == {(rule.rule, f"{rule.target}s", rule.weight) for rule in defaults}
