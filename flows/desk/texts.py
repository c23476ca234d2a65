"""The desk's own labels. Each part keeps them in labels/LANG.toml, under tables of its own."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from pipeline.publishing.words import Words

PARTS = ("flows.desk", "flows.desk.editing")


class Texts:
    """What the desk says in one language. `words` are those of the published pages."""

    def __init__(self, lang: str) -> None:
        self.words = Words(lang)
        self.labels: dict[str, Any] = {}
        for part in PARTS:
            self.labels |= tomllib.loads((files(part) / "labels" / f"{lang}.toml").read_text("utf-8"))

    def __call__(self, key: str, /, **values: Any) -> str:
        """The label `table.name`, filled in. One with plural forms takes that of `count`."""
        label: Any = self.labels
        for name in key.split("."):
            label = label[name]
        if isinstance(label, dict):
            label = label[self.words.locale.plural_form(values["count"])]
        return label.format(**values)


texts_in = cache(Texts)
