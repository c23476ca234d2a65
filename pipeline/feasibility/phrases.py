"""Names, times and source rows as an administrator would write them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from pipeline.feasibility.survey import Survey
from pipeline.matrices.extract import Flags, layer_list
from pipeline.model.period_names import period_label, period_name
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Fixed
from pipeline.model.weeks import week_numbers, week_text
from pipeline.rules.catalogue import CATALOGUE

Row = Absence | Fixed | Rule  # a source row that narrows what is allowed
HANDFUL = 6


def listed(words: Iterable[str], most: int = HANDFUL, joint: str = ", ") -> str:
    shown = list(dict.fromkeys(words))
    if len(shown) > most + 1:
        shown[most:] = [f"{len(shown) - most} more"]
    if len(shown) < 2 or joint != ", ":
        return joint.join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def quoted(names: Iterable[str], most: int = HANDFUL) -> str:
    return listed((f'"{name}"' for name in names), most)


def _runs(numbers: Iterable[int]) -> list[list[int]]:
    """The first and last of each run of consecutive numbers."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return runs


def ranges(numbers: Iterable[int]) -> list[str]:
    return [str(first) if first == last else f"{first}-{last}" for first, last in _runs(numbers)]


def cited(sources: Iterable[str]) -> str:
    """Sources in brackets, with the rows of one file run together; nothing if none is known."""
    rows: dict[str, list[int]] = defaultdict(list)
    for source in filter(None, sources):
        match = re.fullmatch(r"(.*), row ([0-9]+)", source)
        rows[match[1] if match else source] += [int(match[2])] if match else []
    places = [
        f"{file}, row{'s' * (len(set(numbers)) > 1)} {listed(ranges(numbers))}" if numbers else file
        for file, numbers in rows.items()
    ]
    return f" ({listed(places, 3, '; ')})" if places else ""


def in_weeks(weeks: str | None) -> str:
    """Words to add after a time, unless it holds in every week."""
    if weeks in (None, "all"):
        return ""
    return f" in {weeks} weeks" if weeks in ("odd", "even") else f" in weeks {weeks}"


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def rule_name(rule: Rule) -> str:
    if rule.target == "student":  # as `kept_apart` restates it
        return f"the hard rule student_clash for {quoted(rule.names)}{cited([rule.source])}"
    value = "" if rule.value is None else f" {rule.value}"
    whom = f" for {quoted(rule.names, 2)}" if rule.names and not rule.source else ""
    named = f"the hard rule {rule.rule}{value}{whom}{cited([rule.source])}"
    return f"the holidays, under {named}" if CATALOGUE[rule.rule].dated_prices else named


class Wording:
    def __init__(self, survey: Survey) -> None:
        self.survey, self.term, self.students = survey, survey.term, survey.matrices.students

    def slot(self, slot: int) -> str:
        day, period = divmod(slot, self.survey.periods)
        return f"{self.term.days[day]} {period_name(self.term, period)}"

    def times(self, slots: Flags) -> str:
        """Such as `all of Mon and Tue; Wed periods 1-3`."""
        days = defaultdict(list)
        for name, day in zip(self.term.days, slots.reshape(self.survey.days, -1), strict=True):
            if day.any():
                days[tuple(np.flatnonzero(day).tolist())].append(name)
        phrases = [
            f"all of {listed(names)}"
            if len(periods) == self.survey.periods
            else f"{listed(names)} period{'s' * (len(periods) > 1)} {listed(self._period_ranges(periods))}"
            for periods, names in days.items()
        ]
        return listed(phrases, joint=", and ")

    def _period_ranges(self, periods: Iterable[int]) -> list[str]:
        """Such as `1-3`, or `8:00 to 10:00` where a dash could be part of a name."""
        phrases = []
        for run in _runs(periods):
            ends = [period_label(self.term, period) for period in sorted(set(run))]
            phrases.append(("-" if all(map(str.isdigit, ends)) else " to ").join(ends))
        return phrases

    def span(self, span: int) -> str:
        """Such as `a week`, or `in each odd week`."""
        matrices = self.survey.matrices
        weeks = week_text(matrices.weeks_in(span), self.term.week_count)
        if span.bit_count() > 2:
            firsts = sum(matrices.layers[layer] & -matrices.layers[layer] for layer in layer_list(span))
            return f"over weeks {listed(ranges(week_numbers(firsts)))} together"
        if span.bit_count() > 1:
            return "over two weeks" if weeks == "all" else f"over two weeks running (weeks {weeks})"
        if weeks in ("odd", "even"):
            return f"in each {weeks} week"
        if weeks == "all":
            return "a week"
        return f"in week {weeks}" if weeks.isdigit() else f"a week in weeks {weeks}"

    def assignment_names(self, assignments: Iterable[int]) -> list[str]:
        return [self.term.assignments[i].name for i in assignments]

    def assignments(self, assignments: Sequence[int], most: int = HANDFUL) -> str:
        rows = [self.term.assignments[i] for i in assignments]
        subject = f" in {rows[0].subject}" if len(rows) == 1 and rows[0].subject not in rows[0].name else ""
        names = quoted((row.name for row in rows), most)
        return f"assignment{'s' * (len(rows) > 1)} {names}{subject}{cited(row.source for row in rows)}"

    @cached_property
    def _groups_with(self) -> dict[int, list[str]]:
        """By unit: the groups that hold it, largest first."""
        groups = defaultdict(list)
        for name, units in sorted(self.students.units_of.items(), key=lambda item: -len(item[1])):
            for unit in units:
                groups[unit].append(name)
        return groups

    def parties(self, people: Iterable[int]) -> dict[tuple[str, str], list[int]]:
        """People by kind and name, with subgroups gathered into the largest groups that they fill."""
        first, everyone = self.survey.teacher_count, sorted(set(people))
        units = {person - first for person in everyone if person >= first}
        parties = defaultdict(list)
        for person in everyone:
            if person < first:
                parties["teacher", self.term.teachers[person].name].append(person)
                continue
            filled = (g for g in self._groups_with[person - first] if self.students.units_of[g] <= units)
            parties["group", next(filled, self.students.units[person - first])].append(person)
        return parties

    def names(self, people: Iterable[int]) -> list[str]:
        """Names from the tables: students in several divisions are named by each of their subgroups."""
        return [
            piece
            for kind, name in self.parties(people)
            for piece in ([name] if kind == "teacher" or name in self.term.group else name.split(" + "))
        ]

    def with_parents(self, names: list[str]) -> list[str]:
        """Subgroups, and the groups whose classes they also attend."""
        return names + [
            parent for name in names if name in self.term.group and (parent := self.term.group[name].parent)
        ]

    def people(self, people: Iterable[int]) -> str:
        names = defaultdict(list)
        for kind, name in self.parties(people):
            names[kind].append(name)
        return " and ".join(f"{kind}{'s' * (len(own) > 1)} {quoted(own)}" for kind, own in names.items())

    def rooms(self, rooms: Iterable[int], most: int = HANDFUL) -> str:
        names = [self.term.rooms[room].name for room in sorted(rooms)]
        return f"room{'s' * (len(names) > 1)} {quoted(names, most)}"

    def rows(self, rows: Iterable[Row], most: int = HANDFUL) -> str:
        """The rows as noun phrases; the absences of one person or room make one."""
        absences, phrases = defaultdict(list), []
        for row in rows:
            if isinstance(row, Absence):
                absences[row.kind, row.name, row.weeks].append(row)
            else:
                phrases.append(rule_name(row) if isinstance(row, Rule) else self._fixed(row))
        return listed([*map(self._absence, absences.values()), *phrases], most, "; ")

    def _absence(self, rows: list[Absence]) -> str:
        first, away = rows[0], np.zeros((self.survey.days, self.survey.periods), bool)
        for row in rows:
            away[tuple(slice(None) if part is None else part for part in (row.day, row.period))] = True
        if away.all():
            when = "all week"
        elif 2 * away.sum() > away.size:
            when = f"except {self.times(~away)}"
        else:
            when = f"on {self.times(away)}".replace("on all of", "all of")
        who = (
            "the break for everyone"
            if first.kind == "all"
            else f'{first.kind} "{first.name}" being unavailable'
        )
        return f"{who} {when}{in_weeks(first.weeks)}{cited(row.source for row in rows)}"

    def _fixed(self, row: Fixed) -> str:
        where = [
            "" if row.day is None else f"on {self.term.days[row.day]}",
            "" if row.period is None else f"in {period_name(self.term, row.period)}",
            in_weeks(row.weeks).strip(),
            f'in room "{row.room}"' if row.room else "",
        ]
        return f'"{row.assignment}" being fixed {" ".join(filter(None, where))}{cited([row.source])}'
