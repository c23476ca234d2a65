"""Checks of a row of `rules` against the catalogue."""

from collections.abc import Iterator

from pipeline.model.names import Names, shown
from pipeline.model.rules import Rule
from pipeline.model.size_limits import MAX_NUMBER, MAX_WEIGHT
from pipeline.model.term import Term
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family, RuleType
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE, ExamFamily, ExamRule


def rule_problems(term: Term, rule: Rule, names: dict[str, Names]) -> Iterator[str]:
    """Against the catalogue of a term, or that of an exam session."""
    if rule.rule not in (EXAM_CATALOGUE if term.is_session else CATALOGUE):
        yield _unknown(rule.rule, names["rule"])
        return
    if term.is_session:
        yield from _for_exams(term, rule, names)
    else:
        yield from _for_classes(rule, names)
    for column, number in (("value", rule.value), ("option", rule.option)):
        if number is not None and not (isinstance(number, int) and 0 <= number <= MAX_NUMBER):
            yield f"{column} is {number}; it must be a whole number from 0 to {MAX_NUMBER:,}"
    if rule.weight is not None and not 0 <= rule.weight <= MAX_WEIGHT:
        yield f"weight is {rule.weight:g}; it must be hard, or a number from 0 to {MAX_WEIGHT:,}"
    for day, period in rule.times:
        yield from slot_problems(term, day, period)
    yield from (names["room"].unknown(room) for room in rule.rooms if room not in term.room)


def slot_problems(term: Term, day: int | None, period: int | None) -> Iterator[str]:
    if day is not None and term.days and not 0 <= day < len(term.days):
        yield f"no day {day + 1}: the term has {len(term.days)} days"
    if period is not None and term.periods and not 0 <= period < len(term.periods):
        yield f"no period {period + 1}: a day has periods 1 to {len(term.periods)}"


def _unknown(name: str, known: Names) -> str:
    if name in CATALOGUE:
        return f"{name} is a rule of a term's classes; a session's rules are {', '.join(EXAM_CATALOGUE)}"
    if name in EXAM_CATALOGUE:
        return f"{name} is a rule of an exam session, and these are a term's tables: they have no sittings"
    return known.unknown(name)


def _for_classes(rule: Rule, names: dict[str, Names]) -> Iterator[str]:
    entry = CATALOGUE[rule.rule]
    yield from _selection(rule, entry, names)
    if entry.family is Family.SEQUENCE and rule.target in entry.targets and len(set(rule.names)) < 2:
        yield f"{rule.rule} needs two or more assignments, in order: assignment:A;B"
    filters = () if entry.family is Family.ROOM else ("subject", "kind")
    yield from _columns(rule, entry, entry.may_have + filters)


def _for_exams(term: Term, rule: Rule, names: dict[str, Names]) -> Iterator[str]:
    entry = EXAM_CATALOGUE[rule.rule]
    yield from _selection(rule, entry, names)
    if entry.needs_names and rule.target in entry.targets and len(set(rule.names)) < 2:
        yield f"{rule.rule} needs two or more exams: exam:A;B"
    if rule.names and not entry.takes_names:
        yield f"{rule.rule} is for all exams alike; write exams in applies_to"
    yield from _columns(rule, entry, ())
    if entry.family is ExamFamily.DUTY:
        if rule.value == 0 and rule.weight != 0:
            yield "value is 0; it is the students for each invigilator, and must be at least 1"
        first = next(one for one in term.rules if one.rule == rule.rule)
        if first is not rule:
            yield f"a session has one row of {rule.rule}, and {first.source or 'an earlier one'} is it"


def _selection(rule: Rule, entry: RuleType | ExamRule, names: dict[str, Names]) -> Iterator[str]:
    known = names.get(rule.target)
    if known is None or rule.target not in entry.targets:
        allowed = " or ".join(f"{names[target].noun}s" for target in entry.targets)
        noun = known.noun if known else rule.target
        yield f"{rule.rule} applies to {allowed}, not to {shown(noun + 's')}"
    else:
        yield from (known.unknown(name) for name in rule.names if name not in known.exact)


def _columns(rule: Rule, entry: RuleType | ExamRule, optional: tuple[str, ...]) -> Iterator[str]:
    filled = {
        "value": rule.value is not None,
        "times": rule.times,
        "rooms": rule.rooms,
        "subject": rule.subject,
        "kind": rule.kind,
        "then_kind": rule.then_kind,
        "option": rule.option,
    }
    read = entry.needs + optional
    for column, present in filled.items():
        if present and column not in read:
            yield f"{rule.rule} reads no {column}; leave it blank"
        elif not present and column in entry.needs and rule.weight != 0:
            amount = entry.amount[0].lower() + entry.amount[1:]
            yield f"{rule.rule} needs its {column} filled in: it counts {amount}"
