"""Trying a mapping's pattern in a process of its own, since a match that runs away cannot be interrupted."""

import json
import subprocess
import sys
from collections.abc import Iterable

from pipeline.model.errors import InputError
from pipeline.model.names import shown

TRIAL_SECONDS = 10.0  # for all the texts; a sound pattern takes under a second on the largest sheet
_TRIAL = """
import json, re, sys
pattern, texts = json.load(sys.stdin)
for text in texts:
    re.search(pattern, text)
"""


def try_pattern(pattern: str, texts: Iterable[str], where: str) -> None:
    """Raise InputError if searching the texts for it takes too long."""
    given = json.dumps([pattern, sorted(set(texts))]).encode()
    command = [sys.executable, "-I", "-S", "-c", _TRIAL]
    try:
        subprocess.run(command, input=given, capture_output=True, timeout=TRIAL_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"{where}: the pattern {shown(pattern)} takes over {TRIAL_SECONDS:g} seconds on this column; "
            "simplify it, with no repeat inside a repeat such as (a+)+"
        ) from None
