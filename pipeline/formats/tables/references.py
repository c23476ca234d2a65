"""Names in cells: where they are defined, where they are referred to, and words that need no table."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

from pipeline.formats.formulas import unguarded_inside
from pipeline.formats.tables import cells
from pipeline.formats.tables.definitions import vocabulary
from pipeline.formats.tables.escapes import EXACT, FLOATED, escaped, split, unescaped
from pipeline.formats.tables.table import Table
from pipeline.model.names import Names, folded, word_key

NO_ROOM = "none"
_NO_ROOM = vocabulary({NO_ROOM: "no room, нет, без аудитории, не нужна, не требуется"})
_DOTTED = re.compile(r"[0-9]+[.,]0*[1-9][0-9]*")


def defined_names(table: Table, column: str) -> list[str]:
    """`101.0` is 101, unless names such as `1.1` beside it show that the point is meant."""
    dotted = any(map(_DOTTED.fullmatch, table.texts(column)))

    def name(text: str) -> str:
        floated = None if dotted else FLOATED.fullmatch(text)
        return floated[1] if floated else unescaped(text)

    names = table.column(column, name, "")
    return [name or text for name, text in zip(names, table.texts(column), strict=True)]


class References:
    """Parsers for cells that refer to names. An unknown name is kept as typed, for validation to report."""

    def __init__(self, noun: str, names: Iterable[str]) -> None:
        self.names = Names(noun, names)

    def find(self, text: str) -> str | None:
        """The name that the text means. Text that comes from a report may still have its formula guards."""
        name = self.names.find(unescaped(text))
        if name is None and "'" in text:
            return self.names.find(unescaped(unguarded_inside(text)))
        return name

    def one(self, text: str) -> str:
        return self.find(text) or unescaped(text)

    def items(self, text: str, is_known: Callable[[str], object] | None = None) -> list[str]:
        """Commas part a list only where the whole is no name, and some piece is one."""
        is_known = is_known or self.find
        items: list[str] = []
        for item in split(text, ";"):
            pieces = split(item, ",") if "," in item and not is_known(item) else ()
            items += pieces if any(map(is_known, pieces)) else [item]
        return items

    def many(self, text: str) -> tuple[str, ...]:
        return tuple(map(self.one, self.items(text)))

    def rooms(self, text: str) -> tuple[tuple[str, ...], bool]:
        """The rooms listed, and whether a room is needed: it is not if the list holds `none`."""
        items = self.items(text)
        rooms = [item for item in items if not self.means_no_room(item)]
        if len(rooms) == 1 and self.find(rooms[0]) is None and not rooms[0].isdigit():
            cells.not_a_date(rooms[0])
        return tuple(map(self.one, rooms)), len(rooms) == len(items)

    def means_no_room(self, item: str) -> bool:
        if item == NO_ROOM:
            return True
        return word_key(item) in _NO_ROOM and not item.startswith(EXACT) and self.find(item) is None

    def parts(self, text: str) -> tuple[tuple[str, ...], ...]:
        return tuple(tuple(map(self.one, split(part, "|"))) for part in self.items(text))

    def teachers(self, text: str) -> tuple[tuple[str, ...], tuple[tuple[str, ...], ...]]:
        """The sure teachers and the pools of `A|B;C`. A teacher's whole name is never taken for a pool."""
        sure, pools = [], []
        for item in self.items(text, self._is_name_or_pool):
            members = split(item, "|")
            if members == [item] or self.find(item):
                sure.append(self.one(item))
            else:
                pools.append(tuple(map(self.one, members)))
        return tuple(sure), tuple(pools)

    def _is_name_or_pool(self, item: str) -> bool:
        return bool(self.find(item)) or all(map(self.find, split(item, "|")))

    def pool_text(self, pool: tuple[str, ...]) -> str:
        """For `teachers` to read back. A closing bar marks a pool that would be taken for a name."""
        text = "|".join(escaped(name, ";|,") for name in pool) + "|" * (len(pool) < 2)
        while self.find(text):
            text += "|"
        return text


class Spellings:
    """Words of the user's own, such as features: `Lab` and `lab ` are one, in its commonest spelling."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.usual: dict[str, str] = {}
        for text, _ in Counter(texts).most_common():
            if text and not text.startswith(EXACT):
                floated = FLOATED.fullmatch(text)
                self.usual.setdefault(folded(unescaped(text)), floated[1] if floated else unescaped(text))

    def one(self, text: str) -> str:
        word = unescaped(text)
        return word if text.startswith(EXACT) else self.usual.get(folded(word), word)

    def many(self, text: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.one, split(text, ";,"))))


def list_items(texts: Iterable[str]) -> list[str]:
    return [item for text in dict.fromkeys(texts) for item in split(text, ";,")]


class Speller:
    """Writes words for `Spellings` to read back: all but the first of several that fold alike are marked."""

    def __init__(self) -> None:
        self.first: dict[str, str] = {}

    def one(self, word: str, separators: str = "") -> str:
        text = escaped(word, separators)
        return text if not word or self.first.setdefault(folded(word), word) == word else EXACT + text

    def many(self, words: Iterable[str]) -> str:
        return ";".join(self.one(word, ";,") for word in words)
