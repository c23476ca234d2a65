"""The desk's own labels. Each part keeps them in labels/LANG.toml, under tables of its own."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from pipeline.model.term import Term
from pipeline.publishing.words import Words

PARTS = ("flows.desk", "flows.desk.editing")
_PLACED = re.compile(r"([^:]+), row (\d+)(, \w+)?: (.*)", re.DOTALL)  # rooms.csv, row 2, capacity: ...
LONGEST_PHRASE = 500  # characters; matching a longer one could take long


class Texts:
    """What the desk says in one language. `words` are those of the published pages.

    For an exam `session`, the labels under that table take the place of the others.
    """

    def __init__(self, lang: str, session: bool = False) -> None:
        self.words, self.session_words = Words(lang, session), Words(lang, session=True)
        self.labels: dict[str, Any] = {}
        for part in PARTS:
            self.labels |= tomllib.loads((files(part) / "labels" / f"{lang}.toml").read_text("utf-8"))
        if session:
            for table, own in self.labels["session"].items():
                self.labels[table] |= own
        self._phrases = _phrases_in(lang)

    def __call__(self, key: str, /, **values: Any) -> str:
        """The label `table.name`, filled in. One with plural forms takes that of `count`."""
        label: Any = self.labels
        for name in key.split("."):
            label = label[name]
        if isinstance(label, dict):
            label = label[self.words.locale.plural_form(values["count"])]
        return label.format(**values)

    def about(self, term: Term) -> "Texts":
        """These, speaking of exams if it is a session."""
        return texts_in(self.words.lang, session=True) if term.is_session else self

    def among(self, table: str, name: str) -> str:
        """The label of a table, column or stage, or its own name if it has none."""
        return self.labels[table].get(name, name)

    def translated(self, message: str) -> str:
        """One of the pipeline's messages, as phrases/LANG.toml has it; or else as it is."""
        if placed := _PLACED.fullmatch(message):
            where, row, column, problem = placed.groups()
            place = self("desk.place", where=where, row=row)
            return f"{place}{column or ''}: {self._phrase(problem)}"
        return self._phrase(message)

    def _phrase(self, message: str) -> str:
        for pattern, wording in self._phrases:
            if len(message) <= LONGEST_PHRASE and (match := pattern.fullmatch(message)):
                return wording.format(*match.groups())
        return message


def _phrases_in(lang: str) -> list[tuple[re.Pattern[str], str]]:
    """In a phrase, `{}` stands for any text."""
    phrases = tomllib.loads((files("flows.desk") / "phrases" / f"{lang}.toml").read_text("utf-8"))
    return [
        (re.compile("(.*?)".join(map(re.escape, phrase.split("{}"))), re.DOTALL), wording)
        for phrase, wording in phrases.items()
    ]


texts_in = cache(Texts)
