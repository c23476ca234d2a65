"""The clock that bounds an explanation."""

import math
import time
from threading import Event


class Deadline:
    """So many seconds of the wall clock from now. Setting `stop` ends them at once."""

    def __init__(self, seconds: float = math.inf, stop: Event | None = None) -> None:
        self.stop = stop or Event()
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        """In seconds."""
        return 0.0 if self.stop.is_set() else max(0.0, self._end - time.monotonic())

    @property
    def passed(self) -> bool:
        return self.left == 0

    def part(self, share: float) -> "Deadline":
        """An earlier deadline, after this share of the time that is left."""
        return Deadline(share * self.left, self.stop)
