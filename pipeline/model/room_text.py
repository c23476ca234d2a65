"""A class's room as people read it."""

from collections.abc import Sequence


def room_text(room: str | None, parts: Sequence[str]) -> str | None:
    """A combined room is followed by the real rooms taken: `Labs [214;216]`."""
    return f"{room} [{';'.join(parts)}]" if parts else room
