""".tim instances and their .sln solutions."""

import gzip
import json
import subprocess
import sys

import pytest

from pipeline import api
from tests.support.places import SHARED, needs_shared

PARTS = {
    "counts": "3 2 1 2",
    "seats": "2 1",
    "attends": "1 1 1\n0 1 0",
    "has": "0\n1",
    "needs": "0\n0\n1",
    "allowed": "0 " + "1 " * 134,
    "order": "0 1 0\n-1 0 0\n0 0 0",
}
JUDGED_AS = {"lunch_break": "last_period", "max_periods_in_a_row": "three_in_a_row"}


def instance(folder, **parts):
    path = folder / "small.tim"
    path.write_text("\n".join((PARTS | parts).values()) + "\n")
    return path


def judged(folder, solution):
    (folder / "small.sln").write_text(solution)
    return api.score(api.read(instance(folder)), folder / "small.sln")


def test_the_three_costs(tmp_path):
    result = judged(tmp_path, "6 0\n7 0\n8 1\n")
    assert result.complete
    assert result.costs == {"lunch_break": 1, "max_periods_in_a_row": 1, "single_class_day": 1}


@pytest.mark.parametrize(
    ("solution", "rule"),
    [
        ("1 0\n2 0\n2 1\n", "student_clash"),
        ("1 0\n2 1\n3 1\n", "room_capacity"),
        ("1 0\n2 0\n3 0\n", "room_features"),
        ("0 0\n2 0\n3 1\n", "unavailable"),
        ("2 0\n1 0\n3 1\n", "ordered"),
    ],
)
def test_each_hard_rule(tmp_path, solution, rule):
    assert [one.rule for one in judged(tmp_path, solution).violations if one.hard] == [rule]


def test_a_solution_is_written_as_it_is_read(tmp_path):
    packed = tmp_path / "small.tim.gz"
    packed.write_bytes(gzip.compress(instance(tmp_path).read_bytes()))
    term = api.read(packed)
    partial = api.solve(term, api.Settings(moves=2000, candidates=1)).timetable[1:]
    api.write(term, partial, tmp_path / "out.sln")
    assert term.name == "small" and (tmp_path / "out.sln").read_text().startswith("-1 -1\n")
    assert api.score(term, tmp_path / "out.sln") == api.score(term, partial)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"seats": "2 many"}, 'small.tim, line 2: "many" is not a whole number'),
        ({"has": "0\n2"}, "small.tim, line 6: 2 stands among the rooms' features"),
        ({"order": "0 1"}, "cut short: it ends within the order of events"),
        ({"more": "7"}, "small.tim, line 14: there are more numbers"),
        ({"counts": "999999 999999 999999 999999"}, "cut short"),
    ],
)
def test_a_damaged_instance_says_where(tmp_path, parts, message):
    with pytest.raises(api.InputError, match=message):
        api.read(instance(tmp_path, **parts))


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        ("1 0\n45 0\n", "line 2: slots count from 0 to 44"),
        ("1\n", "line 1: expected"),
        ("1 0\n" * 4, "line 4"),
    ],
)
def test_a_damaged_solution_says_where(tmp_path, solution, message):
    with pytest.raises(api.InputError, match=message):
        judged(tmp_path, solution)


@needs_shared
@pytest.mark.parametrize("name", ["comp-2007-2-1", "comp-2007-2-7"])
def test_score_agrees_with_the_judge(name):
    problem, solution = (
        SHARED / "data/enrolment" / part for part in (f"{name}.tim.gz", f"scored/{name}.sln")
    )
    command = [sys.executable, SHARED / "tools/enrolment-judge", problem, solution]
    verdict = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    result = api.score(api.read(problem), solution)
    assert result.unplaced + result.hard == verdict["hard"]
    assert {JUDGED_AS.get(rule, rule): cost for rule, cost in result.costs.items()} == verdict["costs"]
