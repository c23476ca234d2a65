"""The plan of a wall sheet: owners across, days and periods down, cut into printed pages.

Lengths are in points, before the sheet is scaled to the paper.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from pipeline.publishing.owners import Board, Entry, Owner, title_of
from pipeline.publishing.week_grid import NARROWEST, WIDTH, Box, lay_out
from pipeline.publishing.words import Words

SIDE_WIDTHS = (30, 56)  # the columns of days and of periods
HEAD_HEIGHTS = (34, 32)  # the rows of the title and of the owners' names
_PAPER = (842.0 - 2 * 29, 1191.0 - 29 - 43)  # A3 upright, less its margins
_SURE_WIDTH, _SURE_HEIGHT = 0.99, 0.97  # programs turn a sheet's widths and heights into paper differently
_GROUPS_ACROSS, _OTHERS_ACROSS = (4, 5, 6), 5  # on a page
_SCALES = (1.0, 0.9, 0.8, 0.72, 0.65)  # a week that needs less goes on to another page
_MOST_STRETCH = 1.6
_LINE, _LETTER, _EMPTY_ROW, _TALLEST_ROW = 11.5, 5.3, 9, 409
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")


@dataclass(slots=True)
class Cell:
    """Rows and columns count from the corner of the grid, and their far edges are exclusive."""

    top: int
    left: int
    bottom: int
    right: int
    entries: tuple[Entry, ...]
    texts: list[tuple[str, str]]  # of each class: its title, and the rest


class Band(NamedTuple):
    """One owner's columns."""

    owner: Owner
    columns: range
    edges: list[int]  # of the columns, in twelfths of the owner's width
    cells: list[Cell]


class Content(NamedTuple):
    """As much of a cell as decides its height."""

    top: int
    bottom: int
    twelfths: int
    lines: tuple[tuple[int, ...], ...]  # the lengths of each line's words


class Fit(NamedTuple):
    """A wall sheet's sizes at one scale."""

    heights: list[float]  # of each half period, day after day
    row_breaks: list[int]
    scale: float
    owner_width: float


class Wall(NamedTuple):
    pages: list[list[Band]]  # from left to right
    fit: Fit


def wall_groups(board: Board) -> list[Owner]:
    """Whole groups. A year, which holds more groups than fit side by side, gives way to them."""

    def columns(name: str) -> Iterator[str]:
        divisions = list(board.divisions.get(name, {}).values())
        children = divisions[0] if len(divisions) == 1 else []
        if len(children) > WIDTH // NARROWEST or any(child in board.divisions for child in children):
            for child in children:
                yield from columns(child)
        elif divisions or not board.term.group[name].includes:  # else its students have columns already
            yield name

    return [Owner("group", name) for row in board.term.groups if not row.parent for name in columns(row.name)]


def plan_wall(board: Board, owners: list[Owner], words: Words) -> Wall:
    rows_a_day = 2 * len(board.term.periods)
    bands: list[Band] = []
    for owner in owners:
        bands.append(_band(board, owner, bands[-1].columns.stop if bands else 0, words))
    streams = owners[0].kind == "group"
    across, pages = _pages_of_groups(bands) if streams else (_OTHERS_ACROSS, _pages(bands, _OTHERS_ACROSS))
    across = min(across, len(owners))
    contents = {_content(band, cell) for band in bands for cell in band.cells}
    fits = (_fit(contents, rows_a_day, len(board.term.days), across, scale) for scale in _SCALES)
    if streams:
        for page in pages:
            _merge_streams(page)
    return Wall(pages, min(fits, key=lambda fit: len(fit.row_breaks)))


def _content(band: Band, cell: Cell) -> Content:
    width = band.edges[cell.right - band.columns.start] - band.edges[cell.left - band.columns.start]
    lines = (line for text in cell.texts for line in "".join(text).split("\n"))
    return Content(cell.top, cell.bottom, width, tuple(tuple(map(len, line.split())) for line in lines))


def _fit(contents: set[Content], rows_a_day: int, days: int, across: int, scale: float) -> Fit:
    """Columns fill the paper's width, and each page's days as much of its height as looks well."""
    owner_width = (_SURE_WIDTH * _PAPER[0] / scale - sum(SIDE_WIDTHS)) / across
    room = _SURE_HEIGHT * _PAPER[1] / scale - sum(HEAD_HEIGHTS)
    heights = _row_heights(contents, rows_a_day * days, owner_width)
    day_heights = [sum(heights[row : row + rows_a_day]) for row in range(0, len(heights), rows_a_day)]
    breaks = [rows_a_day * day for day in _day_breaks(day_heights, room)]
    for first, end in pairwise([0, *breaks, len(heights)]):
        stretch = max(1, min(_MOST_STRETCH, room / sum(heights[first:end])))
        heights[first:end] = [min(_TALLEST_ROW, height * stretch) for height in heights[first:end]]
    return Fit(heights, breaks, scale, owner_width)


def _band(board: Board, owner: Owner, first: int, words: Words) -> Band:
    boxes = lay_out(board, owner)
    edges = sorted({0, WIDTH} | {edge for box in boxes for edge in (box.left, box.right)})
    cells = []
    for box in boxes:
        row = 2 * len(board.term.periods) * box.day
        left, right = first + edges.index(box.left), first + edges.index(box.right)
        texts = [_text(board, owner, box, entry, words) for entry in box.entries]
        cells.append(Cell(row + box.top, left, row + box.bottom, right, box.entries, texts))
    return Band(owner, range(first, first + len(edges) - 1), edges, cells)


def _text(board: Board, owner: Owner, box: Box, entry: Entry, words: Words) -> tuple[str, str]:
    assignment, groups = entry.assignment, entry.assignment.groups
    if owner.kind == "group":
        units_of = board.students.units_of
        whole = units_of[owner.name] <= entry.units
        groups = tuple(name for name in groups if not whole and units_of[name] & units_of[owner.name])
    section = [assignment.name] if assignment.course else []
    teachers = [name for name in assignment.teachers or [words("vacancy")] if ("teacher", name) != owner]
    rooms = [name for name in entry.rooms if ("room", name) != owner]
    notes = [words.kind(assignment.kind), words.weeks(entry.placement.weeks)]
    notes += [words("continued")] if box.continues(entry) else []
    note, people = _joined(notes), _joined([*section, *groups, *teachers, *rooms])
    return _isolated(title_of(assignment)), (f" ({note})" if note else "") + (f"\n{people}" if people else "")


def _joined(parts: list[str]) -> str:
    return ", ".join(_isolated(part) for part in parts if part)


def _isolated(text: str) -> str:
    """Keep an Arabic name from drawing the room number after it to its own left."""
    return (
        f"\N{LEFT-TO-RIGHT MARK}{text}\N{LEFT-TO-RIGHT MARK}"
        if not text.isascii() and _RIGHT_TO_LEFT.search(text)
        else text
    )


def _row_heights(contents: set[Content], count: int, owner_width: float) -> list[float]:
    """Spreadsheets do not fit a row to merged cells, so the lines of text are estimated."""
    needs: dict[tuple[int, int], int] = {}
    for top, bottom, twelfths, text in contents:
        letters = int((owner_width * twelfths / WIDTH - 4) / _LETTER)
        lines = sum(_wrapped(line, letters) for line in text)
        needs[top, bottom] = max(lines, needs.get((top, bottom), 0))
    heights: list[float] = [_EMPTY_ROW] * count
    for (top, bottom), lines in sorted(needs.items(), key=lambda need: (need[0][1] - need[0][0], need)):
        short = max(0, lines * _LINE + 3 - sum(heights[top:bottom])) / (bottom - top)
        heights[top:bottom] = [height + short for height in heights[top:bottom]]
    for row in range(0, count, 2):  # the period's number and bells need three lines
        short = max(0, 3 * _LINE - heights[row] - heights[row + 1]) / 2
        heights[row : row + 2] = heights[row] + short, heights[row + 1] + short
    return heights


@lru_cache(maxsize=4096)
def _wrapped(words: tuple[int, ...], letters: int) -> int:
    """How many lines of so many letters it takes to hold words of these lengths."""
    lines, used = 1, -1
    for word in words:
        if used > 0 and used + 1 + word > letters:
            lines, used = lines + 1, -1
        more, used = divmod(used + word, letters)
        lines, used = lines + more, used + 1
    return lines


def _day_breaks(day_heights: list[float], room: float) -> Iterator[int]:
    used = 0.0
    for day, height in enumerate(day_heights):
        if used and used + height > room:
            yield day
            used = 0
        used += height


def _pages(bands: list[Band], across: int) -> list[list[Band]]:
    return [bands[first : first + across] for first in range(0, len(bands), across)]


def _pages_of_groups(bands: list[Band]) -> tuple[int, list[list[Band]]]:
    """As few groups across as keeps streams about as whole as any number does."""
    classes = [{entry for cell in band.cells for entry in cell.entries} for band in bands]
    shared = [0, *(len(left & right) for left, right in pairwise(classes))]
    breaks = {across: list(_page_breaks(shared, across)) for across in _GROUPS_ACROSS}
    parted = {across: fmean([shared[end] for end in ends] or [0]) for across, ends in breaks.items()}
    across = next(across for across in parted if parted[across] < min(parted.values()) + 1)
    return across, [bands[first:end] for first, end in pairwise([0, *breaks[across], len(bands)])]


def _page_breaks(shared: list[int], across: int) -> Iterator[int]:
    """End each page, over half full, before the group that shares the fewest classes with the last."""
    first = 0
    while len(shared) - first > across:
        first = min(range(first + across, first + across // 2, -1), key=shared.__getitem__)
        yield first


def _merge_streams(page: list[Band]) -> None:
    """Join the cells of one class where they touch, in neighbouring groups."""
    ending: dict[tuple[int, int, int], Cell] = {}
    for band in page:
        kept = []
        for cell in band.cells:
            before = ending.get((cell.top, cell.bottom, cell.left))
            if before and (before.entries, before.texts) == (cell.entries, cell.texts):
                before.right = cell.right
                ending[cell.top, cell.bottom, cell.right] = before
            else:
                kept.append(cell)
                ending[cell.top, cell.bottom, cell.right] = cell
        band.cells[:] = kept
