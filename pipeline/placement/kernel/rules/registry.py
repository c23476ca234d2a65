"""Which function gives which rule's amount, and the compiled switch that calls it."""

from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

from numba.extending import overload

from pipeline.model.rules import Rule
from pipeline.placement.kernel.jit import INLINE, compiled, inlined

Amount = Callable[..., int]


class BuiltIn(Enum):
    """Ways in which the search keeps a hard rule without ever pricing it."""

    BLOCK = "its classes move as one"
    CALENDAR = "its classes share a calendar"


class RuleFunction(NamedTuple):
    """A registered function, and what the arrays must know of it."""

    registry: "Registry"
    kind: int
    reads_open: bool = True  # False lets people with different absences share a day rule's table
    reads_breaks: bool = False  # a relation's `times` are then the periods that are no break for all
    binds_one_class: bool = True  # False lets a relation with one member be left out
    when_hard: BuiltIn | None = None


class Registry:
    """Functions with the same arguments. Compiled code calls one as `amount(kind, *arguments)`.

    A function may give less than 0 for a rule that holds with something to spare.
    """

    def __init__(self) -> None:
        self.functions: list[Amount] = []
        self._rules: dict[str, tuple[RuleFunction, str]] = {}

        def amount(kind: int, *arguments: Any) -> int:
            raise NotImplementedError("only compiled code can call this")

        overload(amount, strict=False, jit_options=INLINE)(lambda kind, *arguments: self._switch())
        self.amount: Amount = amount

    def register(
        self, *names: str, without: str = "", is_rare: bool = False, **traits: Any
    ) -> Callable[[Amount], Amount]:
        """Decorate the function of these rules; with `without`, of their rows that leave that column at 0.

        One that `is_rare` is compiled on its own, so that its code does not burden the switch.
        """

        def decorate(function: Amount) -> Amount:
            if function not in self.functions:
                self.functions.append(compiled(function) if is_rare else inlined(function))
            for name in names:
                if name in self._rules:
                    raise ValueError(f"{name} already has a function")
                self._rules[name] = (RuleFunction(self, self.kind_of(function), **traits), without)
            return function

        return decorate

    def kind_of(self, function: Amount) -> int:
        return self.functions.index(function)

    def find(self, rule: Rule) -> RuleFunction | None:
        """The function for a row of `rules`, if it is here."""
        found, without = self._rules.get(rule.rule, (None, ""))
        return None if without and getattr(rule, without) else found

    def _switch(self) -> Amount:
        """A branch for each function. It is written when the kernel compiles, so none can come too late."""
        lines = ["def switch(kind, *arguments):"]
        for kind in range(len(self.functions)):
            lines.append(f"    if kind == {kind}: return function_{kind}(*arguments)")
        lines.append("    return 0")
        scope: dict[str, Any] = {f"function_{kind}": one for kind, one in enumerate(self.functions)}
        exec("\n".join(lines), scope)
        return scope["switch"]
