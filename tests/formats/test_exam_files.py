""".exam instances and their .sln solutions."""

import json
import subprocess
import sys

import pytest

from pipeline import api
from tests.support.places import SHARED, needs_shared

INSTANCE = """[Exams:4]
120, 4, 17, 9
90,17
60
90, 5
[Periods:3]
15:04:2005, 09:30:00, 180, 0
15:04:2005, 14:00:00, 120, 50
18:04:2005, 09:30:00, 60, 0
[Rooms:2]
100, 0
1, 3
[PeriodHardConstraints]
1, AFTER, 0
0, EXCLUSION, 2
2, EXAM_COINCIDENCE, 2
[RoomHardConstraints]
1, ROOM_EXCLUSIVE
[InstitutionalWeightings]
TWOINAROW, 7
TWOINADAY, 5
PERIODSPREAD, 5
NONMIXEDDURATIONS,10
FRONTLOAD,1,30,5
"""


def read(folder, old="", new=""):
    (folder / "small.exam").write_text(INSTANCE.replace(old, new), newline="\r\n")
    return api.read(folder / "small.exam")


def judged(folder, solution):
    (folder / "small.sln").write_text(solution.replace(";", "\n"))
    return api.score(read(folder), folder / "small.sln")


def test_the_competitions_costs(tmp_path):
    result = judged(tmp_path, "0, 0;1, 1;2, 0;0, 0")
    assert result.complete
    assert result.costs == {
        "two_in_a_row": 7,
        "two_in_a_day": 0,
        "period_spread": 1,
        "mixed_durations": 10,
        "front_load": 5,
        "room_penalty": 3,
        "period_penalty": 50,
    }


@pytest.mark.parametrize(
    ("solution", "rule"),
    [
        ("1, 0;0, 1;2, 0;0, 0", "ordered"),
        ("0, 0;1, 1;0, 0;0, 0", "different_time"),
        ("0, 0;1, 0;2, 0;1, 0", "room_shared"),
        ("0, 1;1, 1;2, 0;0, 0", "room_capacity"),
        ("0, 0;2, 1;1, 0;0, 0", "sitting_too_short"),
    ],
)
def test_each_hard_rule(tmp_path, solution, rule):
    assert [one.rule for one in judged(tmp_path, solution).violations if one.hard] == [rule]


def test_a_solution_is_written_as_it_is_read(tmp_path):
    term = read(tmp_path)
    partial = api.solve(term, api.Settings(moves=2000, candidates=1)).timetable[1:]
    api.write(term, partial, tmp_path / "out.sln")
    assert api.score(term, tmp_path / "out.sln") == api.score(term, partial)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[Exams:4]\n", "", "line 1: this is no exam instance"),
        ("90, 5\n", "", "line 1: the header says 4, but it has 3 lines"),
        ("90,17", "90,x", 'line 3: expected "minutes, students..."'),
        ("18:04:2005", "31:04:2005", "line 9: expected"),
        ("18:04:2005", "14:04:2005", "line 9: the periods must be in order"),
        ("1, AFTER", "9, AFTER", "line 14: expected"),
        ("FRONTLOAD,1,30,5", "", "the weighting FRONTLOAD is missing"),
    ],
)
def test_a_damaged_instance_says_where(tmp_path, old, new, message):
    with pytest.raises(api.InputError, match=message):
        read(tmp_path, old, new)


def test_a_damaged_solution_says_where(tmp_path):
    with pytest.raises(api.InputError, match="line 2: expected"):
        judged(tmp_path, "0, 0;3, 0")


@needs_shared
@pytest.mark.parametrize("name", ["exam_comp_set1", "exam_comp_set4"])
def test_score_agrees_with_the_judge_part_by_part(name):
    problem, solution = (SHARED / "data/exams" / part for part in (f"{name}.exam.gz", f"scored/{name}.sln"))
    command = [sys.executable, SHARED / "tools/exam-judge", problem, solution]
    verdict = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    result = api.score(api.read(problem), solution)
    assert result.complete
    assert dict.fromkeys(verdict["costs"], 0) | result.costs == verdict["costs"]
