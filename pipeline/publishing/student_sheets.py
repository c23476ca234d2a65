"""The workbook's sheets that name students: the class lists, and each student's week."""

from collections.abc import Iterator
from functools import cache

from pipeline.publishing.owners import Board, Entry, natural, period_name, title_of
from pipeline.publishing.table_book import Table
from pipeline.publishing.words import Words

_NAME_WIDTH, _CODE_WIDTH, _DAY_WIDTH = 22, 12, 32


def student_sheets(board: Board, words: Words) -> list[Table]:
    """The board must name its students."""
    student = [(words("student"), _NAME_WIDTH), (words("group"), _CODE_WIDTH)]
    section = [(words("course"), _CODE_WIDTH), (words("section"), _NAME_WIDTH), (words("class"), _DAY_WIDTH)]
    days = [(name, _DAY_WIDTH) for name in words.days(board.term)]
    return [
        Table(words("class_lists"), section + student, _class_lists(board, words), False),
        Table(words("student_list"), student + days, _weeks(board, words), True),
    ]


def _class_lists(board: Board, words: Words) -> Iterator[list[str]]:
    for course, sections in board.sections.items():
        for row in sections:
            title = ", ".join(filter(None, [title_of(row), words.kind(row.kind)]))
            for name in sorted(row.students, key=natural):
                yield [course, row.name, title, name, board.students.group_of.get(name, "")]


def _weeks(board: Board, words: Words) -> Iterator[list[str]]:
    """A row for each student, and in each day's cell a line for each class."""
    line_of = cache(lambda entry: _line(board, entry, words))
    for name in sorted(board.named, key=natural):
        days: list[list[str]] = [[] for _ in board.term.days]
        for entry in board.entries_of[board.named[name]]:
            days[entry.placement.day].append(line_of(entry))
        yield [name, board.students.group_of.get(name, ""), *map("\n".join, days)]


def _line(board: Board, entry: Entry, words: Words) -> str:
    """`2–3. Optics (lab, odd weeks, OPT-lab1), L1`."""
    row, ends = entry.assignment, dict.fromkeys((entry.periods[0], entry.periods[-1]))
    periods = "–".join(period_name(board.term, period) for period in ends)
    whose = [row.name] if row.course else [name for name in row.groups if board.term.group[name].parent]
    notes = ", ".join(filter(None, [words.kind(row.kind), words.weeks(entry.placement.weeks), *whose]))
    return ", ".join([f"{periods}. {title_of(row)}" + (f" ({notes})" if notes else ""), *entry.rooms])
