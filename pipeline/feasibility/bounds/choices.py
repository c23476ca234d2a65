"""Choices that cannot be made: too few places in a course's sections, or too little time in a pool."""

import math
from collections import Counter, defaultdict
from itertools import groupby

import numpy as np

from pipeline.feasibility.findings import Report, absentees
from pipeline.feasibility.phrases import HANDFUL, Row, quoted
from pipeline.feasibility.survey import Numbers, Survey
from pipeline.matrices.extract import layer_list
from pipeline.model.courses import Bundle, Request
from pipeline.model.wording import count
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import LoadLimits


def check_places(report: Report) -> None:
    """The students who can only be in some sections must fit into those."""
    courses = report.survey.matrices.courses
    if courses is not None:
        for number, requests in groupby(courses.requests, lambda request: request.bundle):
            _check_bundle(report, courses.bundles[number], list(requests))


def _check_bundle(report: Report, bundle: Bundle, requests: list[Request]) -> None:
    own_places = {i: _places(report.survey, i) for sections in bundle.subparts for i in sections}
    lists = {id(one.combinations): one.combinations for one in requests}
    students = Counter(id(one.combinations) for one in requests)
    for places in (own_places, _through_with(bundle, own_places)):
        for kind in range(len(bundle.subparts)):
            confined: Counter[frozenset[int]] = Counter()
            for key, combinations in lists.items():
                confined[frozenset(chosen[kind] for chosen in combinations)] += students[key]
            for sections in sorted({*confined, frozenset(bundle.subparts[kind])}, key=len):
                need = sum(number for within, number in confined.items() if within <= sections)
                if need > (have := sum(places[i] for i in sections)):
                    _too_few_places(
                        report, bundle, sorted(sections), need, int(have), places is not own_places
                    )
                    return


def _places(survey: Survey, i: int) -> float:
    """Its limit, or the seats of its largest room if those are fewer and a room must seat it."""
    matrices, row = survey.matrices, survey.term.assignments[i]
    places = math.inf if row.limit is None else row.limit
    for c in () if row.groups else matrices.classes_in[i]:
        domain = matrices.room_domains[matrices.domain_of[c]]
        if any(rule.weight is None and CATALOGUE[rule.rule].asks_for_seats for rule in domain.seat_rules):
            seats = [*(room.capacity for room in survey.term.rooms), None]
            offered = [seats[room] for room in domain.rooms.tolist()]
            if offered and None not in offered:
                places = min(places, max(one or 0 for one in offered))
    return places


def _through_with(bundle: Bundle, places: dict[int, float]) -> dict[int, float]:
    """A section holds no more than do the sections of another kind that can go with it."""
    partners: dict[tuple[int, int], set[int]] = defaultdict(set)
    for chosen in bundle.combinations:
        for i in chosen:
            for kind, other in enumerate(chosen):
                partners[i, kind].add(other)
    kinds = range(len(bundle.subparts))
    for _ in kinds:
        places = {i: min(sum(places[other] for other in partners[i, kind]) for kind in kinds) for i in places}
    return places


def _too_few_places(
    report: Report, bundle: Bundle, sections: list[int], need: int, have: int, is_through_with: bool
) -> None:
    rows = [report.survey.term.assignments[i] for i in sections]
    by_rooms = any(_places(report.survey, i) != row.limit for i, row in zip(sections, rows, strict=True))
    cause = "counting the sections that they must be with" if is_through_with else "by their limits"
    cause += " and their largest rooms" if by_rooms and not is_through_with else ""
    text = [
        f'course "{bundle.course}" has {count(need, "student")} for {report.say.assignments(sections)}, '
        f"which can take only {have}, {cause}",
        f"add {count(need - have, 'place')}: raise a limit, or add a section or a larger room",
    ]
    names = [bundle.course, *report.say.assignment_names(sections[:HANDFUL])]
    report.prove("too_few_places", text, names, sections)


def check_teams_exist(report: Report) -> None:
    """Some one choice from an assignment's pools must leave each of its classes a start."""
    survey = report.survey
    matrices = survey.matrices
    for i, teams in matrices.team_prices.items():
        classes = matrices.classes_in[i]
        if report.is_new([i]) and not any(
            all(matrices.team_starts(c, team).any() for c in classes) for team in teams
        ):
            pool = list(dict.fromkeys(name for team in teams for name in team.team))
            rows: list[Row] = [
                row for name in pool for row in report.causes.absences[matrices.teacher_index[name]]
            ]
            rows += [
                rule for rule, members, _ in matrices.team_bindings if rule.weight is None and i in members
            ]
            text = [
                f"none of {quoted(pool)} can take {report.say.assignments([i])}",
                f"this comes from {report.say.rows(rows)}" if rows else "",
                "free one of them, or add a teacher to the pool",
            ]
            names = [survey.term.assignments[i].name, *pool[:HANDFUL], *absentees(rows)]
            report.prove("no_teacher", text, names, [i], rows)


def check_pool_loads(report: Report) -> None:
    """(5) for a pool: what only its teachers can take, with their own load, fits their time together."""
    survey, say = report.survey, report.say
    matrices, drawing = survey.matrices, defaultdict(list)
    for i in matrices.team_prices:
        for pool in survey.term.assignments[i].pools:
            drawing[frozenset(map(matrices.teacher_index.__getitem__, pool))].append(i)
    for teachers in sorted(drawing, key=len):
        assignments = [i for pool, own in drawing.items() if pool <= teachers for i in own]
        people = sorted(teachers)
        classes = survey.classes_in(assignments) + [c for person in people for c in survey.classes_of[person]]
        reserve = np.sum([_weekly_reserve(survey, person) for person in people], axis=0)
        for span in survey.spans:
            need, have = int(survey.need(span)[classes].sum()), int(reserve[layer_list(span)].sum())
            if need > have and report.is_new(assignments):
                text = [
                    f"{say.people(people)} have {count(need, 'period')} of classes {say.span(span)} between "
                    f"them, but their absences and hard limits leave time for only {have}",
                    f"the load comes from {say.assignments(survey.assignments_of(classes), 3)}",
                    "add a teacher to the pool, free more time, or ease a limit",
                ]
                report.prove("pool_overloaded", text, say.names(people)[:HANDFUL], assignments)


def _weekly_reserve(survey: Survey, teacher: int) -> Numbers:
    """By layer: the most periods that a teacher can teach."""
    days = survey.free[teacher].reshape(-1, survey.days, survey.periods).sum(axis=2)
    most_days, most = survey.days, survey.matrices.slots
    for rule in survey.personal_rules.get(teacher, ()):
        declared = CATALOGUE[rule.rule].load_limits
        limits = (
            declared(rule, survey.periods) if declared and not (rule.kind or rule.subject) else LoadLimits()
        )
        if limits.most_periods_a_day is not None:
            days = np.minimum(days, limits.most_periods_a_day)
        most_days = most_days if limits.most_days is None else min(most_days, limits.most_days)
        most = most if limits.most_periods is None else min(most, limits.most_periods)
    return np.minimum((-np.sort(-days))[:, :most_days].sum(axis=1), most)
