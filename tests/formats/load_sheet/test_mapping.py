import pytest

from pipeline.model.errors import InputError
from tests.support.load_sheets import HEADER, converted, reading
from tests.support.places import ROOT

SHEET = HEADER + "Логика;А-1;20;;Лек;32;Орлов П.С.;;\nЛогика;А-1;20;;Коллоквиум;16;Орлов П. С.;;\n"


def test_corrections_are_followed(tmp_path):
    mapping = """hours_per_period = 1
weeks = 8
[kinds]
"Лек" = "skip"
"Коллоквиум" = "seminar"
[teachers]
"Орлов П. С." = "Арлов П.С."
"""
    term, _ = converted(tmp_path, SHEET, mapping)
    assert reading(term) == {("Логика", "seminar", "А-1", "Арлов П.С.", 2, "all")}
    assert (term.weeks, str(term.periods[0].end)) == (8, "09:15:00")


def test_a_spelling_that_stands_for_itself_is_kept_apart(tmp_path):
    assert len(converted(tmp_path, SHEET)[0].teachers) == 1
    assert len(converted(tmp_path, SHEET, '[teachers]\n"Орлов П. С." = "Орлов П. С."')[0].teachers) == 2


def test_columns_by_letter_or_header_replace_the_guess(tmp_path):
    term, _ = converted(
        tmp_path, SHEET, '[[sheet]]\n[sheet.columns]\nsubject="вид"\ngroup="b"\nhours="Часов"'
    )
    assert reading(term) == {("Лек", "", "А-1", "", 1, "all"), ("Коллоквиум", "", "А-1", "", 0.5, "all")}


def test_every_fault_is_reported_at_once(tmp_path):
    mapping = """week = 17
hours_per_period = 0
[[sheet]]
skip = "no"
[sheet.columns]
subjekt = "A"
group = "Z"
hours = "F"
lab = "F"
"""
    with pytest.raises(InputError) as refusal:
        converted(tmp_path, SHEET, mapping)
    causes = [
        'mean "weeks"',
        "from 0.5",
        "true or false",
        'mean "subject"',
        "A to I",
        "both hours and lab",
        "not both",
    ]
    for cause, problem in zip(causes, refusal.value.problems, strict=True):
        assert cause in problem
    assert not (tmp_path / "tables").exists()


def test_broken_toml_names_its_line(tmp_path):
    with pytest.raises(InputError, match=r"own\.toml.*line 2"):
        converted(tmp_path, SHEET, "weeks = 17\nsemester = autumn\n")


def test_the_manuals_example_is_true(tmp_path):
    page = (ROOT / "docs" / "load-sheets.md").read_text(encoding="utf-8")
    tables = [block.splitlines() for block in page.split("\n\n") if block.startswith("|")]
    sheet, expected = (
        [[cell.strip() for cell in line.split("|")[1:-1]] for line in table] for table in tables[:2]
    )
    text = "Title\n\n" + "".join(";".join(row) + "\n" for row in sheet[:1] + sheet[2:])
    term, report = converted(tmp_path, text)
    assert page.split("```text\n")[1].split("```")[0] in "\n".join(report.summary())
    assert [[row.name, row.per_week, row.weeks] for row in term.assignments] == [
        [row[0], float(row[3]), row[4] or "all"] for row in expected[2:]
    ]
    mapping = page.split("```toml")[1].split("```")[0]
    assert len(converted(tmp_path, text, mapping)[0].assignments) == 2


def test_a_pattern_that_runs_away_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.formats.load_sheet.reading.pattern_trial.TRIAL_SECONDS", 0.5)
    mapping = """[[sheet]]
[sheet.columns]
subject = { column = "A", pattern = '^(а+)+$' }
group = "B"
lecture = "F"
"""
    with pytest.raises(InputError, match=r"load\.csv: subject: the pattern .* simplify it"):
        converted(tmp_path, f"{HEADER}{'а' * 60}!;А-1;20;;Лек;32;Орлов П.С.;;\n", mapping)
