"""Names are keys, and PostgreSQL indexes a key of at most 2,704 bytes."""

from collections.abc import Iterator

from pipeline.model.names import refuse, shown
from pipeline.model.students import students_of
from pipeline.model.term import Term

MAX_KEY_BYTES = 2500  # leaves room for the other columns of a key


def refuse_long_names(term: Term) -> None:
    """Raise InputError for each name that PostgreSQL could not store, now or with a run's results."""
    refuse(
        f"{where}: the name {shown(name)} takes {size:,} bytes, "
        f"over PostgreSQL's limit of {MAX_KEY_BYTES:,}; shorten it"
        for where, name in _names(term)
        if (size := len(name.encode(errors="replace"))) > MAX_KEY_BYTES
    )


def _names(term: Term) -> Iterator[tuple[str, str]]:
    yield from (("term", name) for name in (term.name, *term.days))
    for table in ("teachers", "groups", "rooms", "assignments", "students"):
        yield from ((row.source or table, row.name) for row in getattr(term, table))
    yield from ((row.source or "assignments", row.course) for row in term.assignments)
    if any(group.division for group in term.groups):
        crossed = (unit for unit in students_of(term).units if unit not in term.group)
        yield from (("groups, where divisions cross", unit) for unit in crossed)
