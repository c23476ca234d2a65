"""From breaches to violations: merged over weeks and subgroups, weighed, and put into a sentence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from pipeline.model.rules import Rule
from pipeline.model.timetable import Placement, Violation
from pipeline.model.wording import listing
from pipeline.rules.placed_classes import Breach, PlacedClass
from pipeline.rules.selection import DEFAULT_SOURCE
from pipeline.scoring.timetable_index import Layout
from pipeline.scoring.violation_phrases import in_weeks


def cited(source: str) -> str:
    return f" ({source})" if source and source != DEFAULT_SOURCE else ""


def built_in(
    rule: str, amount: int, message: str, placements: Sequence[Placement], names: Iterable[str] = ()
) -> Violation:
    classes = tuple((placement.assignment, placement.number) for placement in placements)
    return Violation(rule, True, amount, 0.0, f"{message}.", classes, tuple(dict.fromkeys(names)))


Seen = Iterable[tuple[int, int, Breach]]  # whose breach it is, in which weeks, and the breach


@dataclass(slots=True)
class _Sightings:
    """Where one and the same breach was seen."""

    weeks: int = 0
    summed_weeks: int = 0  # the number of weeks, summed over its owners
    owners: set[int] = field(default_factory=set)


def _merge(seen: Seen, across_owners: bool) -> Iterator[tuple[Breach, _Sightings]]:
    """A breach that holds no class is always its owner's own."""
    merged: dict[tuple[Breach, int | None], _Sightings] = defaultdict(_Sightings)
    for owner, weeks, breach in seen:
        sightings = merged[breach, None if across_owners and breach.placed else owner]
        sightings.weeks |= weeks
        sightings.summed_weeks += weeks.bit_count()
        sightings.owners.add(owner)
    return ((breach, sightings) for (breach, _), sightings in merged.items())


def of_people(layout: Layout, rule: Rule, seen: Seen) -> Iterator[Violation]:
    """Subgroups with one breach in the same classes share it. So do students, but each of them counts."""
    target = rule.target
    for breach, sightings in _merge(seen, across_owners=target != "teacher"):
        if target == "group":
            spoken, names = layout.demands.group_names.of(sightings.owners)
        elif target == "student":
            spoken = names = [layout.term.students[person].name for person in sorted(sightings.owners)]
            breach = breach._replace(amount=breach.amount * len(names)) if rule.weight is None else breach
        else:
            spoken = names = [layout.term.teachers[person].name for person in sightings.owners]
        who = (
            f"{target.title()}s {listing(spoken)} have" if spoken[1:] else f"{target.title()} {spoken[0]} has"
        )
        classes = f": {listing([one.label for one in breach.placed])}" if breach.placed else ""
        message = f"{who} {breach.text}{_aside(layout, sightings.weeks)}{_counting(rule)}{classes}"
        yield _weigh(layout, rule, breach, sightings.summed_weeks, message, tuple(names))


def of_relations(layout: Layout, rule: Rule, seen: Seen) -> Iterator[Violation]:
    """The owner is the first assignment of a set. Several people's pools may hold the same breach."""
    for breach, sightings in _merge(seen, across_owners=True):
        first = layout.term.assignments[min(sightings.owners)].name
        subject = listing([one.label for one in breach.placed]) or first
        yield _about_classes(layout, rule, breach, subject, sightings.weeks, sightings.summed_weeks)


def of_class(layout: Layout, rule: Rule, breach: Breach) -> Violation:
    (one,) = breach.placed
    paid = breach.weeks or one.weeks
    return _about_classes(layout, rule, breach, one.label, paid & one.weeks, paid.bit_count())


def _about_classes(
    layout: Layout, rule: Rule, breach: Breach, subject: str, weeks: int, summed_weeks: int
) -> Violation:
    people = _people(breach.placed)
    rooms = [one.room.name for one in breach.placed if one.room]
    concerns = f"; this concerns {listing(people)}" if people else ""
    message = f"{subject} {breach.text}{_aside(layout, weeks)}{concerns}"
    return _weigh(layout, rule, breach, summed_weeks, message, tuple(dict.fromkeys(people + rooms)))


def _people(placed: tuple[PlacedClass, ...]) -> list[str]:
    teachers = [name for one in placed for name in one.assignment.teachers]
    return list(dict.fromkeys(teachers + [name for one in placed for name in one.assignment.groups]))


def _aside(layout: Layout, weeks: int) -> str:
    text = in_weeks(layout.term, weeks)
    return text and f",{text}"


def _counting(rule: Rule) -> str:
    seen = f"{rule.subject} {'' if rule.then_kind else rule.kind}".strip()
    return seen and f", counting {seen} only"


def _weigh(
    layout: Layout, rule: Rule, breach: Breach, weeks: int, message: str, names: tuple[str, ...]
) -> Violation:
    """A hard breach counts once; a weighted one by its number of weeks, as a share of the term's."""
    classes = tuple(dict.fromkeys([one.placement[:2] for one in breach.placed]))
    message = f"{message}{cited(rule.source)}."
    if rule.weight is None:
        return Violation(rule.rule, True, breach.amount, 0.0, message, classes, names)
    amount = breach.amount * weeks / layout.term.week_count
    return Violation(rule.rule, False, amount, amount * rule.weight, message, classes, names)
