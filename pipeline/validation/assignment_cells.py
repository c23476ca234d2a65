"""Checks of how often an assignment meets, of its pools of teachers, and of its link."""

import math
import re
from collections.abc import Iterator

from pipeline.model.names import shown
from pipeline.model.size_limits import MAX_LINK, MAX_PER_WEEK, MAX_TEAMS
from pipeline.model.teams import teams_of
from pipeline.model.term import Assignment, Term
from pipeline.model.totals import comes_to
from pipeline.model.wording import count

_LINK = re.compile(r"https?://[^\s/?#]\S*", re.IGNORECASE)
_MAX_PICKS = MAX_TEAMS**2  # pools that overlap give far fewer teams than ways to pick from them


def frequency_problems(term: Term, row: Assignment) -> Iterator[str]:
    """What is wrong with `per_week` and `total`."""
    if row.total is not None:
        yield from _total_problems(term, row, row.total)
    elif not row.per_week > 0:
        yield f"per_week is {row.per_week:g}; it must be at least 0.5"
    elif row.per_week > MAX_PER_WEEK:
        yield f"per_week is {row.per_week:g}, over the limit of {MAX_PER_WEEK:,}"
    elif row.per_week % 0.5:
        yield (
            f"per_week is {row.per_week:g}; it must be a multiple of 0.5 (a class in alternate weeks), "
            "or else give the number of meetings in total"
        )


def _total_problems(term: Term, row: Assignment, total: int) -> Iterator[str]:
    if not isinstance(total, int) or total < 1:
        yield f"total is {total}; it must be a whole number of meetings, at least 1"
        return
    if not term.weeks:
        yield "total needs the length of the term; fill in weeks in the table term"
        return
    try:
        weeks = term.mask(row.weeks).bit_count()
    except ValueError:  # reported with its own column
        return
    if weeks and total > MAX_PER_WEEK * weeks:
        yield f"{count(total, 'meeting')} are over the limit of {MAX_PER_WEEK:,} a week"
    elif weeks and not comes_to(row.per_week, total, weeks):
        yield (
            f"per_week is {row.per_week:g}, but a total of {total} in {count(weeks, 'week')} is "
            f"{total / weeks:.3g} a week; clear total, or make per_week blank or 0"
        )


def pool_problems(row: Assignment) -> Iterator[str]:
    """What keeps the pools from giving a short list of teams."""
    if not row.pools:
        return
    for name in row.teachers:
        if name not in row.sure_teachers:
            yield f"teacher {shown(name)} is in a pool, and also teaches it for sure; keep one of the two"
    if not all(row.pools):
        yield "one of its pools lists no teacher; write a choice as A|B"
    elif math.prod(map(len, row.pools)) > _MAX_PICKS or len(teams_of(row.pools)) > MAX_TEAMS:
        yield f"its teachers can be chosen in over {MAX_TEAMS} ways; list fewer in its pools"
    elif not teams_of(row.pools):
        yield f"its {len(row.pools)} pools each need a teacher of their own, but list too few different ones"


def link_problems(link: str) -> Iterator[str]:
    """A link goes on public pages, so it may only lead to the web."""
    if len(link) > MAX_LINK:
        yield f"the link is over the limit of {MAX_LINK:,} characters"
    elif link and not (_LINK.fullmatch(link) and link.isprintable()):
        yield f"link is {shown(link)}; it must be one address that starts with https:// or http://"
