"""The crews' noticeboards on a Dask cluster. They are kept by the scheduler, which outlives any worker."""

from collections import defaultdict
from functools import partial
from typing import Any, cast

from pipeline.placement.crews.noticeboard import Noticeboard, Noticeboards

_boards: dict[str, Noticeboards] = defaultdict(Noticeboards)  # by channel, in the scheduler's process


class _Remote:
    """Passes each call on to the scheduler."""

    def __init__(self, client: Any, channel: str, name: str) -> None:
        self._call = partial(client.run_on_scheduler, _call, channel, name)

    def __getattr__(self, method: str) -> Any:
        return partial(self._call, method)


def board_named(client: Any, channel: str, name: str) -> Noticeboard:
    """One of the noticeboards of the run that has this channel."""
    return cast(Noticeboard, _Remote(client, channel, name))


def clear(client: Any, channel: str) -> None:
    """Once the run is over."""
    client.run_on_scheduler(_clear, channel)


def _call(channel: str, name: str, method: str, *arguments: Any) -> Any:
    return getattr(_boards[channel].named(name), method)(*arguments)


def _clear(channel: str) -> None:
    _boards.pop(channel, None)
