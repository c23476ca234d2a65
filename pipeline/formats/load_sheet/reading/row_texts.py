"""A row's text for each role: a cell, several cells joined, or a piece of a cell."""

import re
from functools import lru_cache
from itertools import islice, product

from pipeline.formats.load_sheet.reading.pages import MAX_CELL, Page, cell_at
from pipeline.formats.load_sheet.reading.pattern_trial import try_pattern
from pipeline.formats.load_sheet.sheet_plan import Layout, Source
from pipeline.formats.load_sheet.words import cell_contents as cells
from pipeline.formats.load_sheet.words.vocabulary import HOUR_COLUMNS
from pipeline.formats.sheets import Row
from pipeline.formats.tables.table import column_letter
from pipeline.model.names import folded, shown

Texts = dict[str, str]  # a row's cells by role


class RowTexts:
    """Reads the rows of one sheet in their order, since a blank may mean "as above"."""

    def __init__(self, page: Page, layout: Layout) -> None:
        self.page, self.layout = page, layout
        self.plain = {role: source.at for role, source in layout.columns.items() if source.is_plain}
        self.derived = {role: source for role, source in layout.columns.items() if not source.is_plain}
        self.above: dict[int, str] = {}  # the last value in each column that is joined or filtered by
        self.values: dict[int, set[str]] = {}  # all of a column's, once they are needed
        self.tests = [(at, set(map(folded, values)), True) for at, values in layout.keep.items()]
        self.tests += [(at, set(map(folded, values)), False) for at, values in layout.drop.items()]
        self._try_patterns()

    def _try_patterns(self) -> None:
        for role, source in self.derived.items():
            if source.pattern:
                texts = (self._joined(role, source, row) for row in self.page.rows)
                try_pattern(source.pattern, texts, f"{self.page.where}: {role}")
        self.above.clear()

    def of(self, row: Row) -> Texts:
        """The row's own text for each role that has a column."""
        texts = {role: cell_at(row, at) for role, at in self.plain.items()}
        if self.page.broken:
            for role, at in self.plain.items():
                texts[role] = _with_lines(role, self.page.broken.get((row.number, at), "")) or texts[role]
        for role, source in self.derived.items():
            texts[role] = _piece(role, source, self._joined(role, source, row))
        return texts

    def repeats_hours(self, row: Row) -> bool:
        """Whether the row's hours are in a merged cell that begins above it."""
        columns = (self.layout.columns[role].at for role in self.layout.hour_roles)
        return any((row.number, at) in self.page.merged for at in columns)

    def why_unwanted(self, row: Row, continues: bool) -> str:
        """Why `keep` or `drop` leaves a row out, if it does. One that `continues` has the values above."""
        why = ""
        for at, values, is_wanted in self.tests:
            value = self.above[at] = cell_at(row, at) or (self.above.get(at, "") if continues else "")
            if (folded(value) in values) != is_wanted:
                why = why or f"column {column_letter(at)} is {shown(value)}, which the mapping leaves out"
        return why

    def _joined(self, role: str, source: Source, row: Row) -> str:
        parts = [cell_at(row, at) for at in source.columns]
        if len(parts) == 1:
            return parts[0]
        if role in ("hours", *HOUR_COLUMNS, "students"):
            return "+".join(filter(cells.has_content, parts))
        if role == "shared_with" and not parts[0]:
            return ""
        if role not in ("group", "shared_with"):
            return " ".join(filter(None, parts))
        if role == "group" and any(parts):
            first = min(at for at, part in zip(source.columns, parts, strict=True) if part)
            own = dict(zip(source.columns, parts, strict=True))
            # A programme is written once, to the left of its classes.
            self.above |= {at: part for at, part in own.items() if at >= first}
            parts = [self.above.get(at, "") for at in source.columns]
        own_list = source.at if role == "group" else source.columns[0]
        pairs = zip(source.columns, parts, strict=True)
        lists = [self._listed(at, part, at == own_list) for at, part in pairs if part]
        return ";".join(map(cells.GLUE.join, islice(product(*lists), MAX_CELL)))  # more are over the limit

    def _listed(self, column: int, text: str, is_list: bool) -> list[str]:
        """A comma in a programme's name makes a list only if each piece also stands alone in its column."""
        pieces = re.split(r" ?[,;+] ?", text)
        if is_list or len(pieces) == 1:
            return pieces
        if column not in self.values:
            self.values[column] = {cell_at(row, column) for row in self.page.rows}
        return pieces if self.values[column].issuperset(pieces) else [cells.GLUE.join(pieces)]


def _with_lines(role: str, text: str) -> str:
    """A cell of several lines, where they matter: each may be a person, or a group."""
    if role.endswith("teacher"):
        return text
    if role == "group" and all(re.search("[0-9]", line) and len(line) > 2 for line in text.split("\n")):
        return text.replace("\n", ";")
    return ""


@lru_cache(maxsize=4096)
def _piece(role: str, source: Source, text: str) -> str:
    """What a pattern does not fit has no such piece; but a subject is never lost."""
    if source.pattern and text:
        match = re.search(source.pattern, text)
        if not match:
            return text if role in ("subject", "hours", *HOUR_COLUMNS) and not cells.is_blank(text) else ""
        text = (match[min(1, match.re.groups)] or "").strip()
    if source.part and cells.has_content(text):
        parts = cells.parts_of(text)
        if len(parts) > 1 and all(cells.number(part) is not None for part in parts):
            return parts[source.part - 1] if source.part <= len(parts) else ""
        return text if source.part == 1 else ""
    return text
