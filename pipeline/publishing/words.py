"""Labels in the reader's language. They are kept in labels/LANG.toml; days, dates and plurals are Babel's."""

import datetime
import tomllib
from importlib.resources import files
from typing import Any

from babel import Locale
from babel.dates import format_date
from babel.numbers import get_decimal_symbol

from pipeline.model.errors import InputError
from pipeline.model.term import Term
from pipeline.model.weekdays import weekday_names, weekdays_of
from pipeline.model.weeks import ALL, EVEN, ODD
from pipeline.publishing.edition import LANGUAGES, Edition
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE


class Words:
    """What the pages, the workbook and the calendars say, in one language.

    For an exam `session`, the labels of that table take the place of the others.
    """

    def __init__(self, lang: str, session: bool = False) -> None:
        if lang not in LANGUAGES:
            raise InputError(f'--lang: there are no labels in "{lang}"; choose {" or ".join(LANGUAGES)}')
        self.lang = lang
        self.locale = Locale.parse(lang)
        source = files("pipeline.publishing") / "labels" / f"{lang}.toml"
        self.labels: dict[str, Any] = tomllib.loads(source.read_text("utf-8"))
        self._rules = {} if session else CATALOGUE
        if session:
            self.labels |= self.labels["session"]

    def __call__(self, key: str, **values: object) -> str:
        return self.labels[key].format(**values)

    def counted(self, key: str, count: int) -> str:
        """A label in the plural form that the count takes: `21 место`, `22 места`, `25 мест`."""
        return self.labels[key][self.locale.plural_form(count)].format(count=count)

    def days(self, term: Term, short: bool = False) -> list[str]:
        """Days of the week are translated; any other names stay as they are."""
        weekdays = weekdays_of(term.days)
        names = weekday_names(self.lang, "abbreviated" if short else "wide")
        return [names[day] for day in weekdays] if weekdays else list(term.days)

    def weeks(self, text: str) -> str:
        """Nothing for every week."""
        if text in (ALL, ODD, EVEN):
            return "" if text == ALL else self(text)
        label = "one_week" if text.isdigit() else "some_weeks"
        return self(label, weeks=text.replace("-", "–").replace(";", ", "))

    def kind(self, kind: str) -> str:
        return self.labels["kinds"].get(kind, kind)

    def rule(self, rule: str) -> str:
        declared = self._rules.get(rule) or EXAM_CATALOGUE.get(rule)
        return declared.labels[self.lang] if declared else rule

    def date(self, date: datetime.date) -> str:
        return format_date(date, self.labels["date_pattern"], self.locale)

    def short_date(self, date: datetime.date) -> str:
        """`8 Feb`."""
        return format_date(date, self.labels["short_date_pattern"], self.locale)

    def day(self, date: datetime.date) -> str:
        """`Mon 8 Feb`."""
        return format_date(date, self.labels["day_pattern"], self.locale)

    def weekday(self, date: datetime.date) -> str:
        return weekday_names(self.lang, "wide")[date.weekday()]

    def dates(self, first: datetime.date, last: datetime.date) -> str:
        """`8 Feb – 14 Feb 2027`."""
        return self.date(last) if first == last else f"{self.short_date(first)} – {self.date(last)}"

    def moment(self, moment: datetime.datetime) -> str:
        return f"{self.date(moment.date())}, {moment:%H:%M}"

    def sitting(self, begins: datetime.datetime) -> str:
        """`Mon 7 Jun, 09:00`."""
        return f"{self.day(begins.date())}, {begins:%H:%M}"

    def number(self, value: float) -> str:
        text = f"{value:,.2f}".rstrip("0").rstrip(".")
        return text.replace(",", "\N{NO-BREAK SPACE}").replace(".", get_decimal_symbol(self.locale))

    def imprint(self, edition: Edition) -> str:
        """What tells one printed sheet from an older one."""
        date = self.date(edition.issued_utc.date())
        if edition.run is None:
            return date
        return self("imprint_published" if edition.published else "imprint_run", run=edition.run, date=date)
