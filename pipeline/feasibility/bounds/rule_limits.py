"""A load against its own hard limits on days and weeks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from pipeline.feasibility.bounds.conditions import meeting
from pipeline.feasibility.findings import NEARLY_FULL, Report
from pipeline.feasibility.phrases import HANDFUL, listed, rule_name
from pipeline.feasibility.survey import Numbers, Survey
from pipeline.matrices.extract import Flags, layer_list
from pipeline.matrices.prices import slots_inside
from pipeline.model.rules import Rule
from pipeline.model.wording import count
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import LoadLimits
from pipeline.rules.selection import counts


class Breach(NamedTuple):
    person: int
    classes: list[int]
    span: int
    text: str  # follows the person's name


def _limits(survey: Survey, rule: Rule) -> LoadLimits:
    declared = CATALOGUE[rule.rule].load_limits
    return declared(rule, survey.periods) if declared else LoadLimits()


class _Loads:
    """The classes of several people, and what they add up to. Arrays are by person.

    With `narrowed`, a period counts only if one of the person's classes can reach it.
    """

    def __init__(self, survey: Survey, own: dict[int, list[int]], narrowed: bool = True) -> None:
        self.survey, self.own, self.people = survey, own, list(own)
        self.classes = np.fromiter(chain.from_iterable(own.values()), np.int64)
        self.firsts = np.cumsum([0, *map(len, own.values())])[:-1]
        usable = survey.free[self.people]
        if narrowed:
            usable &= np.logical_or.reduceat(survey.reach[self.classes], self.firsts)[:, None]
        self.usable: Flags = usable.reshape(*usable.shape[:2], survey.days, survey.periods)

    def total(self, by_class: Numbers) -> Numbers:
        return np.add.reduceat(by_class[self.classes], self.firsts)

    def day_room(self, rules: Sequence[Rule]) -> Numbers:
        """Person x layer x rank: the most periods that each day can hold, the roomiest day first."""
        survey, room, days = self.survey, self.usable.sum(axis=3), self.survey.days
        for rule in rules:
            limits = _limits(survey, rule)
            if limits.most_periods_a_day is not None:
                room = np.minimum(room, limits.most_periods_a_day)
            if limits.idle_within_times is not None:
                times = slots_inside(rule, survey.days, survey.periods).reshape(survey.days, -1)
                inside = np.maximum(0, times.sum(axis=1) - limits.idle_within_times)
                room = np.minimum(room, (self.usable & ~times).sum(axis=3) + inside)
            if limits.most_days is not None:
                days = min(days, limits.most_days)
        return -np.sort(-room)[:, :, :days]

    def fullness(self, rules: Sequence[Rule]) -> Iterator[tuple[int, Numbers, Numbers]]:
        """For each span: the load, and the most that the rules leave time for."""
        room = self.day_room(rules).sum(axis=2)
        for rule in rules:
            if (most := _limits(self.survey, rule).most_periods) is not None:
                room = np.minimum(room, most)
        for span in self.survey.spans:
            yield span, self.total(self.survey.need(span)), room[:, layer_list(span)].sum(axis=1)

    def breaches(self, report: Report, rules: Sequence[Rule]) -> Iterator[Breach]:
        for at, span, text in chain(self._too_much(report, rules), self._too_little(report, rules)):
            yield Breach(self.people[at], self.own[self.people[at]], span, text)

    def _too_much(self, report: Report, rules: Sequence[Rule]) -> Iterator[tuple[int, int, str]]:
        longest_classes = [_limits(self.survey, rule).longest_class for rule in rules]
        stretch = min((most for most in longest_classes if most is not None), default=self.survey.periods)
        for span, load, room in self.fullness(rules):
            lengths = self.survey.length * (self.survey.meetings[span] > 0)
            longest = np.maximum.reduceat(lengths[self.classes], self.firsts)
            for at in np.flatnonzero(longest > stretch).tolist():
                yield at, span, f"has a class of {count(longest[at], 'period')}, but may have only {stretch}"
            for at in np.flatnonzero(load > room).tolist():
                periods = f"{count(load[at], 'period')} of classes {report.say.span(span)}"
                yield at, span, f"has {periods}, but there is time for only {room[at]}"

    def _too_little(self, report: Report, rules: Sequence[Rule]) -> Iterator[tuple[int, int, str]]:
        limits = [_limits(self.survey, rule) for rule in rules]
        least_days = max((one.fewest_days or 0 for one in limits), default=0)
        a_day = max((one.fewest_periods_a_day or 0 for one in limits), default=0)
        if not (least_days or a_day):
            return
        survey, room = self.survey, self.day_room(rules)
        for layer in range(room.shape[1]):
            span, when = 1 << layer, report.say.span(1 << layer)
            load, may_meet = self.total(survey.need(span)), survey.may_meet[layer]
            classes, periods = self.total(may_meet), self.total(may_meet * survey.length)
            filled = (np.cumsum(room[:, layer], axis=1) < load[:, None]).sum(axis=1) + 1
            days = np.where(load > 0, np.maximum(least_days, filled), 0)
            most = np.minimum(classes, (room[:, layer] >= max(1, a_day)).sum(axis=1))
            for at in np.flatnonzero((days > most) | (days * a_day > periods)).tolist():
                each = f" for {count(a_day, 'period')} or more" if a_day else ""
                has = f"{count(classes[at], 'class')} of {count(periods[at], 'period')} in all"
                possible = min(most[at], periods[at] // max(1, a_day))
                yield (
                    at,
                    span,
                    f"must come on {count(days[at], 'day')} {when}{each}, but {has} can fill {possible}",
                )


def _under_the_same_limits(survey: Survey) -> Iterator[tuple[list[Rule], dict[int, list[int]]]]:
    """Rules that see the same classes, and the people bound by just those, each with the classes seen."""
    batches: dict[tuple[int, ...], tuple[list[Rule], dict[int, list[int]]]] = {}
    for person, rules in survey.personal_rules.items():
        views = defaultdict(list)
        for rule in rules:
            if CATALOGUE[rule.rule].load_limits:
                views[rule.subject, rule.kind].append(rule)
        for view, limits in views.items():
            own = survey.classes_of[person]
            if any(view):
                own = [c for c in own if counts(limits[0], survey.matrices.classes[c].assignment)]
            if own:
                batches.setdefault(tuple(map(id, limits)), (limits, {}))[1][person] = own
    yield from batches.values()


def check_personal_limits(report: Report) -> None:
    """Report the people whose load cannot keep their hard limits, and warn of those who barely can."""
    survey = report.survey
    by_cause: dict[tuple[Rule, ...], list[Breach]] = defaultdict(list)
    for rules, own in _under_the_same_limits(survey):
        loads = _Loads(survey, own)
        _warn(report, _Loads(survey, own, narrowed=False), rules)
        for person in dict.fromkeys(breach.person for breach in loads.breaches(report, rules)):
            if report.is_new(survey.assignments_of(own[person])):
                alone, needed = _Loads(survey, {person: own[person]}), list(rules)
                for rule in rules:
                    if any(alone.breaches(report, rest := [other for other in needed if other is not rule])):
                        needed = rest
                by_cause[tuple(needed)].append(next(alone.breaches(report, needed)))
    for cause, breaches in by_cause.items():
        _report_breaches(report, cause, breaches)


def _warn(report: Report, loads: _Loads, rules: list[Rule]) -> None:
    ceilings = listed(rule_name(rule) for rule in rules if not _limits(report.survey, rule).asks_for_load)
    for span, load, room in loads.fullness(rules) if ceilings else ():
        nearly = np.flatnonzero((load >= NEARLY_FULL * room) & (load <= room) & (load > 0)).tolist()
        row_of = {loads.people[at]: at for at in nearly}
        for (kind, name), people in report.say.parties(row_of).items():
            at = max((row_of[person] for person in people), key=lambda at: load[at] / room[at])
            text = (
                f'{kind} "{name}" is busy in {load[at]} of the {count(room[at], "period")} '
                f"{report.say.span(span)} that are possible under {ceilings}"
            )
            report.warn(f"{kind}_nearly_full", load[at] / room[at], text, report.say.names(people))


def _report_breaches(report: Report, rules: Sequence[Rule], breaches: list[Breach]) -> None:
    survey, say, first = report.survey, report.say, breaches[0]
    people = [breach.person for breach in breaches]
    (kind, name), own = next(party for party in say.parties(people).items() if first.person in party[1])
    assignments, absences = meeting(survey, first.classes, first.span), report.causes.absences[first.person]
    text = [
        f'{kind} "{name}" {first.text}' + (f", under {listed(map(rule_name, rules))}" if rules else ""),
        f"the load comes from {say.assignments(assignments, 3)}",
        f"time is lost to {say.rows(absences, 3)}" if absences else "",
        f"it is the same for {say.people(set(people) - set(own))}" if len(own) < len(people) else "",
        "ease the rule, change the load, or free more time",
    ]
    report.prove(f"{kind}_limit", text, say.names(people)[:HANDFUL], assignments, [*rules, *absences])
    report.blamed.update(i for breach in breaches for i in survey.assignments_of(breach.classes))
