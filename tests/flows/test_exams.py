"""An exam session through the command, from its term to its calendars."""

import re
import shlex
from pathlib import Path

import pytest

from pipeline.db.sql_reports import list_reports
from pipeline.formats.inputs import read_term
from pipeline.formats.tables.session_definitions import SESSION_LAYOUTS
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE
from pipeline.rules.exams.selection import default_exam_rules
from tests.support.command import WORK, add_rows, exported, uses_prefect, write_tables
from tests.support.places import ROOT
from tests.support.session_tables import save_session

PAGE = (ROOT / "docs" / "exams.md").read_text(encoding="utf-8")


@pytest.fixture
def finals(cli):
    """A term that is itself the exam period: 70 students, and no room for more than 40."""
    return write_tables(
        Path("finals"),
        term=["name,days,first_day,weeks,time_zone", "Finals,Mon-Fri,2097-06-03,2,Europe/Berlin"],
        periods=["period,start,end", "1,09:00,10:30", "2,10:45,12:15"],
        teachers=["teacher", "Ada", "Ben"],
        groups=["group,size", "G,70"],
        rooms=["room,capacity", "Small,20", "East,40", "West,37"],
        assignments=["assignment,subject,teachers,groups,per_week", "EX,Logic exam,Ada,G,0.5"],
    )


def test_a_draft_never_overwrites_and_comes_from_a_stored_term_or_from_files(cli, finals):
    assert "no term yet" in cli("exams", "Finals", "-o", "stored", status=2).err
    cli("import", finals)
    answer = cli("exams", "Finals", "-o", "stored", "--json").json
    assert (answer["term"], answer["exams"], answer["sittings"]) == ("Finals exams", 1, 10)
    assert "is itself the exam period" in cli("exams", finals, "-o", "files.xlsx").out
    assert read_term("stored") == read_term("files.xlsx")
    for taken in ("stored", "files.xlsx", finals):
        assert "already exists" in cli("exams", "-o", taken, status=2).err


def test_a_timetable_from_elsewhere_is_judged_stored_compared_and_reported(cli):
    june = save_session(Path("june"))
    add_rows(
        Path("t.csv"),
        "exam,date,start,room,invigilators",
        "ALG,2027-06-07,9:00,R1,Ada",
        "ALG,2027-06-07,9:00,R2,Cy",
    )
    judged = cli("score", june, "t.csv", status=4).out
    assert ("1 of 2 exams placed" in judged, 'Exam "ART" is not' in judged) == (True, True)
    assert "2 exams, 3 sittings" in cli("import", june, "--timetable", "t.csv", status=4).out
    add_rows(Path("t.csv"), "ART,2027-06-15,9:00,R2,Ben")
    assert "2 of 2 exams placed" in cli("import", "--timetable", "t.csv").out
    assert "unplaced exams from 1 to 0" in cli("diff", 1, 2).out
    assert cli("diff", 1, 2, "--json").json["changes"][0]["new"]["date"] == "2027-06-15"
    cli("publish", 2)
    empty = [name for name in list_reports() if not cli("report", name, "--json").json["rows"]]
    assert empty == ["clashing_courses", "hours_owed", "unplaced_classes", "worst_gaps"]
    for name in ("R2", "Cy"):
        rows = cli("report", "who_is_where", f"name={name}", "week=1", "--json").json["rows"]
        assert [(row["assignment"], row["room"]) for row in rows] == [("ALG", "R1;R2")]
    cli("export", "--source", "-o", "again")
    assert read_term("again") == read_term(june)
    for name in ("t.fet", "t.xml", "t.sol"):
        assert "is an exam session" in cli("export", "-o", name, status=2).err
    assert "is an exam session" in cli("solve", june, "-o", "t.xml", status=2).err


def test_the_manual_has_each_rule_with_a_valid_example_and_its_default(tmp_path):
    rows = re.findall(r"^\| `(\w+)` \| `([^`]+)` \|.*\|(.*)\|$", PAGE, re.MULTILINE)
    assert [name for name, _, _ in rows] == list(EXAM_CATALOGUE)
    examples = ["rule,applies_to,value,weight,rooms,option", *(example for _, example, _ in rows)]
    term = read_term(save_session(tmp_path, rules="\n".join(examples)), warn=pytest.fail)
    assert [rule.rule for rule in term.rules] == list(EXAM_CATALOGUE)
    defaults = {
        rule.rule: ("hard" if rule.weight is None else f"{rule.weight:g}")
        + f", value {rule.value}" * bool(rule.value)
        for rule in default_exam_rules(term)
    }
    assert {name: default.strip() for name, _, default in rows if default.strip()} == defaults


def test_the_manual_has_each_column_of_each_table():
    listed = dict(re.findall(r"^\| \**`(\w+)`\** \| (.*) \|$", PAGE, re.MULTILINE))
    for name, layout in SESSION_LAYOUTS.items():
        assert [one.name for one in layout.columns if one.name not in listed[name]] == []


class TestInPrefect:
    pytestmark = uses_prefect

    def test_a_large_exam_takes_two_rooms_and_is_repeated_mended_and_dated(self, cli, finals):
        cli("exams", finals, "-o", "exams")
        assert "1 of 1 exam placed" in cli("run", "exams", *WORK).out
        rows = [line.split(",") for line in exported(cli, 1).splitlines()[1:]]
        assert (sorted(row[4] for row in rows), sum(int(row[5]) for row in rows)) == (["East", "West"], 70)
        cli("rerun", 1)
        add_rows(Path("exams/sittings.csv"), "2097-05-25,08:00,120,")
        assert cli("run", "exams", "--keep", 1, "--json", *WORK).json["moved"] == 0
        assert exported(cli, 1) == exported(cli, 2) == exported(cli, 3)
        cli("publish", 3)
        cli("export", "--format", "ics", "-o", "calendars")
        events = "".join(path.read_text(encoding="utf-8") for path in Path("calendars").rglob("*.ics"))
        assert f"{rows[0][1].replace('-', '')}T090000" in events
        assert "cannot be kept" in cli("run", finals, "--keep", 1, *WORK, status=2).err
        assert len(cli("runs", "--json").json["runs"]) == 3
        assert "timetable export --run 2 -o" in cli("publish", 2).out  # there are two terms now

    def test_the_manuals_steps_take_the_demo_faculty_to_its_exam_pages(self, cli):
        cli("import", ROOT / "pipeline" / "demo")
        add_rows(Path("t.csv"), "assignment,day,period")
        cli("import", "--timetable", "t.csv", status=4)  # run 1, in place of the first step's search
        _, *steps = re.findall(r"^timetable ([^#\n]*)", PAGE.split("```")[1], re.MULTILINE)
        for step in steps:
            cli(*shlex.split(step), *(WORK if step.startswith("run") else ()))
        assert "Calculus II" in "".join(path.read_text("utf-8") for path in Path("exam-site").rglob("*.html"))
