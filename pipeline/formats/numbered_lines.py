"""A plain text file as lines of words, each knowing where it stands."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from pipeline.formats.decoding import clean, decode
from pipeline.formats.sheets import check_line_count
from pipeline.formats.whole_files import MAX_TABLE_BYTES, read_bytes


class Line(NamedTuple):
    where: str
    words: list[str]


def numbered_lines(path: Path, warn: Callable[[str], None]) -> Iterator[Line]:
    """Those that are not blank."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    check_line_count(data, path.name)
    text, remark = decode(data, path.name)
    if remark:
        warn(remark)
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        if words := clean(line).split():
            yield Line(f"{path.name}, line {number}", words)
