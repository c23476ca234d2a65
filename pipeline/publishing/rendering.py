"""The templates and assets from which pages are made."""

import json
from collections.abc import Callable, Hashable
from functools import cached_property
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from pipeline.publishing.edition import Edition
from pipeline.publishing.folder import MARK
from pipeline.publishing.week_grid import WIDTH
from pipeline.publishing.words import Words

_PARTS = ("links", "class_card", "side_bells", "day_bell", "box_style", "notice_row")


def templates_for(edition: Edition, words: Words) -> Environment:
    """With what every page needs. Whatever they are given is escaped."""
    templates = Environment(
        loader=PackageLoader("pipeline.publishing"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters["number"] = words.number
    templates.globals.update(
        mark=MARK,
        root="",
        day_width=WIDTH,
        lang=words.lang,
        label=words.labels,
        words=words,
        term=edition.term,
        imprint=words.imprint(edition),
        has_report=False,
        has_changes=False,
        has_courses=False,
        styles=None,  # a page that stands alone, outside a site, holds its own
    )
    for name in _PARTS:
        templates.globals[f"html_{name}"] = _Rendered(templates, name)
    return templates


def asset(name: str) -> str:
    """A style sheet or a script, marked as ours."""
    return f"/* {MARK} */\n" + (files("pipeline.publishing") / "assets" / name).read_text("utf-8")


def data_script(name: str, value: object) -> str:
    """Data as a script, since a page opened from a folder may not fetch JSON."""
    return f"/* {MARK} */\nwindow.{name} = {json.dumps(value, separators=(',', ':'), default=str)};\n"


class _Rendered(dict[Hashable, str]):
    """A macro of parts.html, by its argument. One class stands on many pages, and macros are slow."""

    def __init__(self, templates: Environment, name: str) -> None:
        self.templates, self.name = templates, name

    @cached_property
    def macro(self) -> Callable[[Hashable], str]:
        return getattr(self.templates.get_template("parts.html").module, self.name)

    def __missing__(self, argument: Hashable) -> str:
        html = self[argument] = self.macro(argument)
        return html
