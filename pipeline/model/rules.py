"""A row of `rules`. What each rule means is declared in `pipeline.rules`."""

from dataclasses import dataclass, field

Slot = tuple[int | None, int | None]  # day and period from 0; None is every one


@dataclass(frozen=True, slots=True)
class Rule:
    """A row of `rules`. `applies_to` is `target` and `names`: ("group", ()) is written `groups`."""

    rule: str
    target: str  # teacher, group, student, assignment or room
    names: tuple[str, ...] = ()
    value: int | None = None
    weight: float | None = None  # None is hard; 0 turns a default off
    times: tuple[Slot, ...] = ()
    rooms: tuple[str, ...] = ()
    subject: str = ""  # only classes of this subject
    kind: str = ""  # only classes of this kind or tag
    then_kind: str = ""  # a second kind, for the rules that compare two
    option: int = 0  # a second number, where the catalogue gives it a meaning
    source: str = field(default="", compare=False)
