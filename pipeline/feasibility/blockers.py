"""For each class that a search left unplaced: what stands in the way at its best slots."""

from typing import NamedTuple

from pipeline.feasibility.findings import Report, described_in_time
from pipeline.feasibility.partial_timetable import NOBODY, Board
from pipeline.feasibility.phrases import in_weeks, listed, quoted, rule_name, sentence
from pipeline.feasibility.survey import Survey
from pipeline.model.rules import Rule
from pipeline.model.timetable import Finding
from pipeline.model.weeks import week_text
from pipeline.model.wording import count
from pipeline.rules.selection import counts

BEST_SLOTS = 3
MOST_IN_FULL = 300  # further classes are only counted
_NO_TEAM = "no free teacher of its pool can take it, with its other classes and under their own rules"


class Obstacle(NamedTuple):
    text: str
    names: tuple[str, ...] = ()
    source: str = ""


def name_blockers(report: Report, board: Board) -> list[Finding]:
    """A finding for each unplaced class that there is time for, and one that counts the rest."""
    described = described_in_time(board.unplaced[:MOST_IN_FULL], board.deadline)
    findings = [_blocked(report, board, c) for c in described]
    if rest := board.unplaced[len(findings) :]:
        names = report.say.assignment_names(report.survey.assignments_of(rest))
        text = f"also unplaced: {count(len(rest), 'class')}, of {quoted(names)}. Give the search more time"
        findings.append(Finding("more_findings", "blocked", sentence(text)))
    return findings


def _blocked(report: Report, board: Board, c: int) -> Finding:
    survey, say = report.survey, report.say
    one = survey.matrices.classes[c]
    text = [
        f"class {one.number + 1} of {say.assignments(survey.assignments_of([c]))} is unplaced; "
        f"it has {count(int(survey.start_count[c]), 'possible start')}"
    ]
    names, sources = [], [one.assignment.source]
    for layers, start in board.best_slots(c, BEST_SLOTS):
        obstacles = _obstacles(report, board, c, layers, start)
        weeks = week_text(survey.matrices.weeks_in(layers), survey.term.week_count)
        when = say.slot(start) + in_weeks(weeks)
        text.append(f"on {when}, {listed((obstacle.text for obstacle in obstacles), 3, '; ')}")
        names += [name for obstacle in obstacles for name in obstacle.names]
        sources += [obstacle.source for obstacle in obstacles]
    text.append("search for longer, or give the class more periods or rooms to choose from")
    named = tuple(dict.fromkeys([one.assignment.name, *names]))[:8]
    message = " ".join(map(sentence, text))
    return Finding("unplaced", "blocked", message, named, tuple(dict.fromkeys(filter(None, sources))))


def _obstacles(report: Report, board: Board, c: int, layers: int, start: int) -> list[Obstacle]:
    survey, say, obstacles = report.survey, report.say, []
    for other, people in board.clashes(c, layers, start).items():
        row = survey.matrices.classes[other].assignment
        text = f'"{row.name}" has {say.people(people)}'
        obstacles.append(Obstacle(text, (*say.names(people)[:2], row.name), row.source))
    for pool in board.busy_pools(c, layers, start):
        obstacles.append(Obstacle(f"none of {quoted(pool)} is free", pool[:2]))
    holders = board.room_holders(c, layers, start)
    free = [room for room, holder in holders.items() if holder == NOBODY]
    if not free:
        names = say.assignment_names(survey.assignments_of(list(holders.values())))
        obstacles.append(Obstacle(f"every room that suits it is taken, by {quoted(names, 3)}", (*names[:1],)))
    return obstacles or _rules_in_the_way(board, c, layers, start, free[0])


def _rules_in_the_way(board: Board, c: int, layers: int, start: int, room: int) -> list[Obstacle]:
    rules = _rules_on(board.survey, c)
    broken = board.rules_broken(c, layers, start, room) if rules else []
    if broken is None:
        text = f"nothing clashes, but it is bound by {listed(map(rule_name, rules), 3)}"
        return [Obstacle(text, (), rules[0].source)]
    sources = {rule.rule: rule.source for rule in rules}
    first_of_each = {found.rule: found for found in reversed(broken)}
    return [
        Obstacle(
            f"it would break {name}: {found.message.rstrip('.')}", found.names[:2], sources.get(name, "")
        )
        for name, found in first_of_each.items()
    ] or [
        Obstacle(_NO_TEAM if board.survey.matrices.classes[c].assignment.pools else "nothing is in the way")
    ]


def _rules_on(survey: Survey, c: int) -> list[Rule]:
    i = survey.matrices.assignment_of[c]
    rules = [rule for person in survey.people[i] for rule in survey.personal_rules.get(person, ())]
    rules = [rule for rule in rules if counts(rule, survey.term.assignments[i])]
    return list(dict.fromkeys(rules + [binding.rule for binding in survey.relations.get(i, ())]))
