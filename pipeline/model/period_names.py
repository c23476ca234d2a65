"""What a period is called: by the name that its input gives it, or else by its number from 1."""

from pipeline.model.term import Term


def period_label(term: Term, period: int) -> str:
    """Such as `3` or `10:00`. A period that the term lacks has its number."""
    name = term.periods[period].name if 0 <= period < len(term.periods) else ""
    return name or str(period + 1)


def period_name(term: Term, period: int) -> str:
    """Such as `period 3`, for a sentence."""
    return f"period {period_label(term, period)}"


def numbered_period(term: Term, period: int) -> int | str:
    """For a listing: the number that files and options take, with any other name, as in `3 (10:00)`."""
    label = period_label(term, period)
    return period + 1 if label == str(period + 1) else f"{period + 1} ({label})"
