"""The settings that a user gave, on the command line or in Prefect's UI."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Literal

from pipeline.model.errors import InputError
from pipeline.model.settings import OPTION_RANGES, Settings, check_mendable, setting_problems


@dataclass(frozen=True)
class Choices:
    """How to search. What is left blank keeps its default, or for a rerun the earlier run's value."""

    seconds: float | None = None
    moves: int | None = None
    candidates: int | None = None
    workers: int | None = None
    seed: int | None = None
    strategy: Literal["search", "sequential", "improve"] | None = None
    first: bool | None = None
    order: Literal["priority", "random"] | None = None
    demands: tuple[str, ...] | None = None
    explain_seconds: float | None = None

    def __bool__(self) -> bool:
        return self != Choices()

    @property
    def change_the_search(self) -> bool:
        """Whether any of them bears on the timetable, as the time for an explanation does not."""
        return bool(replace(self, explain_seconds=None))

    def over(self, base: Settings) -> Settings:
        """`base` with these choices. Either budget replaces the other."""
        given = {name: value for name, value in asdict(self).items() if value is not None}
        problems = [*setting_problems(given, _flag, OPTION_RANGES), *self._needless_options(base)]
        if problems:
            raise InputError(problems)
        if self.seconds is not None or self.moves is not None:
            base = replace(base, seconds=None, moves=None)
        if self.strategy in ("search", "improve"):
            base = replace(base, order=Settings.order, demands=())
        return replace(base, **given)

    def for_rerun_of(self, earlier: Settings) -> Settings:
        """The earlier run's count of workers was its machine's, and so is not handed down."""
        return self.over(replace(earlier, workers=None))

    def _needless_options(self, base: Settings) -> Iterator[str]:
        """Options that the search would ignore."""
        if self.seconds is not None and self.moves is not None:
            yield "--seconds and --moves are two kinds of budget: give one of them."
        if (self.order or self.demands) and (self.strategy or base.strategy) != "sequential":
            yield "--order and --demand belong to the paper's method: add --strategy sequential."


def check_keep(settings: Settings, keep: int | None) -> None:
    """Refuse settings that cannot mend the run `keep`."""
    if keep is not None:
        check_mendable(settings, f"run {keep}", _flag)


def _flag(setting: str) -> str:
    return "--demand" if setting == "demands" else f"--{setting.replace('_', '-')}"
