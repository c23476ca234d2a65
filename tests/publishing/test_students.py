"""Chosen teachers and sections are shown to all, and students' names only when the office asks."""

import json
import zipfile
from dataclasses import replace
from datetime import date
from html import escape
from urllib.parse import quote

import pytest
from openpyxl import load_workbook

from pipeline.model.term import Student
from pipeline.model.timetable import Finding
from pipeline.publishing.calendars import write_calendars
from pipeline.publishing.change_sheets import write_day_sheet
from pipeline.publishing.edition import Baseline
from pipeline.publishing.folder import file_of
from pipeline.publishing.owners import Owner
from pipeline.publishing.site import write_site
from pipeline.publishing.withheld_names import without_students
from pipeline.publishing.workbook import write_workbook
from tests.support.editions import XENIA, YUSUF, ZOFIA, electives, eventful_electives, winter

WORDS = ("Xenia", "Quarles", "Yusuf", "Ödegaard", "Зофья", "Юркевич")


def export_all(folder, students):
    edition = eventful_electives()
    findings = tuple(Finding("x", "warning", f'student "{name}" is busy') for name in (XENIA, YUSUF, ZOFIA))
    first = electives()
    edition = replace(edition, findings=findings, baseline=Baseline(1, first.term, first.timetable))
    write_site(edition, folder / "site", report=True, reasons=True, students=students)
    write_calendars(edition, folder / "calendars", students=students)
    write_workbook(edition, folder / "book.xlsx", students=students)
    write_day_sheet(edition, folder / "sheet.html", date(2026, 10, 28), reasons=True)


def names_in(folder):
    """In any file or its name, in any of the spellings that the files use."""
    with zipfile.ZipFile(folder / "book.xlsx") as book:
        content = b"".join(map(book.read, book.namelist()))
    for path in folder.rglob("*"):
        content += str(path).encode() + (path.read_bytes().replace(b"\r\n ", b"") if path.is_file() else b"")
    spellings = (str, quote, lambda word: json.dumps(word)[1:-1])
    return {word for word in WORDS if any(spell(word).encode() in content for spell in spellings)}


def page_of(site, kind, name):
    return (site / file_of(Owner(kind, name), ".html")).read_text("utf-8")


def test_no_byte_names_a_student_unless_asked_and_a_later_export_takes_the_names_away(tmp_path):
    export_all(tmp_path, students=True)
    assert names_in(tmp_path) == set(WORDS)
    export_all(tmp_path, students=False)
    assert names_in(tmp_path) == set()


def test_a_name_is_withheld_where_it_stands_whole_and_a_number_only_where_it_is_a_name():
    term = replace(winter().term, students=tuple(map(Student, ("Al", "Al Bo", "12", "Z" * 99))))
    findings = [
        Finding("x", "warning", f'Al Bo and "12" and "{"Z" * 77}..." need 12 periods of Algebra'),
        Finding("x", "warning", "student 12 is busy", names=("12",)),
    ]
    assert [one.message for one in without_students(term, findings, "*")] == [
        "* and * and * need 12 periods of Algebra",
        "student * is busy",
    ]


def test_the_chosen_teacher_has_the_class_and_the_other_of_the_pool_has_not(tmp_path):
    write_site(electives(), tmp_path)
    write_workbook(electives(), tmp_path / "book.xlsx")
    for name, teaches in {"Idle": True, "Curie": False}.items():
        calendar = (tmp_path / "calendars" / file_of(Owner("teacher", name), ".ics")).read_text("utf-8")
        assert ("Astronomy" in page_of(tmp_path, "teacher", name), "Astronomy" in calendar) == (teaches,) * 2
    wall = [
        cell.value for row in load_workbook(tmp_path / "book.xlsx")["Courses"].iter_rows() for cell in row
    ]
    assert "Astronomy (lecture)\nAST-lec, Idle, Hall" in wall


def test_a_section_with_no_group_is_found_by_its_course(tmp_path):
    front = write_site(electives(), tmp_path).read_text("utf-8")
    assert f'<a href="{file_of(Owner("course", "BOT"), ".html")}" dir="auto">BOT · Botany</a>' in front
    assert "BOT \\u00b7 Botany" in (tmp_path / "assets/names.js").read_text("utf-8")
    assert page_of(tmp_path, "course", "BOT").count("<article") == 4


def test_a_term_with_no_courses_gains_nothing(tmp_path):
    write_site(electives(), tmp_path, students=True)
    write_site(winter(), tmp_path, students=True)
    assert {path.name for path in tmp_path.iterdir()} == {
        *("index.html", "assets", "calendars", "changes", "groups", "teachers", "rooms")
    }


def test_the_office_gets_class_lists_and_each_students_week(tmp_path):
    write_site(electives(), tmp_path, students=True)
    lists = next(tmp_path.glob("class-lists/BOT-*")).read_text("utf-8").split("<section")[1:]
    assert [(XENIA in one, escape(YUSUF) in one) for one in lists] == [(True, False), (False, True)] * 2
    xenia = page_of(tmp_path, "student", XENIA)
    assert [word for word in ("Optics", "Computing", "BOT-lab1", "BOT-lab2", "Clash") if word in xenia] == [
        *("Optics", "BOT-lab1")
    ]
    assert "Clash: CHS and lecture are at the same time." in page_of(tmp_path, "student", ZOFIA)


def test_the_workbook_has_class_lists_and_a_row_for_each_student(tmp_path):
    write_workbook(electives(), tmp_path / "book.xlsx", students=True)
    book = load_workbook(tmp_path / "book.xlsx")
    assert ("BOT", "BOT-lab1", "Botany, lab", XENIA, "ET-11/1") in book["Class lists"].values
    weeks = {row[0]: row for row in book["Students"].values}
    assert weeks[YUSUF][4] == "1. Astronomy (lecture, AST-lec), Hall\n1. Botany (lecture, BOT-lec2), L1"
    assert weeks[XENIA][3] == "2–3. Optics (lab, ET-11/1), L1"


@pytest.mark.parametrize("students", [False, True])
def test_the_report_counts_the_students_with_a_clash_by_pairs_of_courses(tmp_path, students):
    write_site(electives(), tmp_path, report=True, students=students)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert '<dt>Students with a clash</dt><dd class="bad">2</dd>' in report
    botany, chess = report.partition('id="clashes"')[2].partition("</section>")[0].split("<tr>")[2:]
    assert all(f">{name}<" in row for row, name in ((botany, "AST"), (botany, "BOT"), (chess, "lecture")))
    assert (ZOFIA in chess) == students
