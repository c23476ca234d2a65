"""What is allowed in a term, but is probably a slip."""

from collections.abc import Iterator

from pipeline.model.names import Names, look_of, shown
from pipeline.model.term import Term
from pipeline.model.term_dates import dates_lack
from pipeline.rules.catalogue import CATALOGUE
from pipeline.validation.calendar_checks import date_warnings
from pipeline.validation.course_checks import course_warnings
from pipeline.validation.session_checks import session_warnings


def warnings_of(term: Term) -> list[str]:
    """For a valid term. Each says where and what."""
    if term.is_session:
        return [*_near_twins(term), *session_warnings(term)]
    return [*_near_twins(term), *_idle_rules(term), *date_warnings(term), *course_warnings(term)]


def _near_twins(term: Term) -> Iterator[str]:
    """One teacher listed in two spellings could be in two rooms at once."""
    for rows in (term.teachers, term.groups, term.rooms, term.students):
        first: dict[str, str] = {}
        for row in rows:
            twin = first.setdefault(look_of(row.name), row.name)
            if twin != row.name:
                yield f"{row.source}: {shown(row.name)} looks like {shown(twin)}, but is taken as another"


def _idle_rules(term: Term) -> Iterator[str]:
    """A misspelt subject or kind would otherwise turn a rule off in silence."""
    subjects = Names("subject", (row.subject for row in term.assignments))
    kinds = Names("kind", (kind for row in term.assignments for kind in (row.kind, *row.tags)))
    for rule in term.rules:
        for known, word in ((subjects, rule.subject), (kinds, rule.kind), (kinds, rule.then_kind)):
            if word and word not in known.exact:
                yield f"{rule.source}: the rule selects nothing: the assignments have {known.unknown(word)}"
        if rule.target == "student" and rule.weight != 0 and not term.students:
            yield f"{rule.source}: the rule selects nothing: the table students lists nobody"
        if rule.rule in ("preferred_starts", "preferred_times") and not rule.times and rule.weight != 0:
            yield f"{rule.source}: times is blank, so every time breaks {rule.rule}"
        if CATALOGUE[rule.rule].dated_prices and rule.weight != 0 and dates_lack(term):
            yield f"{rule.source}: the rule does nothing until the term has a first_day, weeks and weekdays"
