"""Files from a browser, put in a folder under names that are safe there."""

import re
import shutil
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from fastapi import UploadFile

from flows.desk.texts import Texts
from pipeline.model.errors import InputError

MOST_FILES = 50
LONGEST_NAME = 200  # bytes
_UNSAFE = re.compile(r'[<>:"|?*\x00-\x1f\x7f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\..*)?", re.IGNORECASE)  # on Windows


def save_files(files: Sequence[UploadFile], folder: Path, t: Texts) -> list[Path]:
    """Their sizes and contents are left to the readers, which have their own limits."""
    named = [file for file in files if file.filename]
    if not 0 < len(named) <= MOST_FILES:
        raise InputError(t("upload.file_count", most=MOST_FILES))
    folder.mkdir()
    paths = [folder / _safe_name(file.filename or "", t) for file in named]
    for file, path in zip(named, paths, strict=True):
        if path.exists():
            raise InputError(t("upload.twice", name=path.name))
        with path.open("xb") as stream:
            shutil.copyfileobj(file.file, stream)
    return paths


def _safe_name(sent: str, t: Texts) -> str:
    """The last part of a path. Messages quote it, and a table is known by it, so it is changed no more."""
    name = _UNSAFE.sub("_", unicodedata.normalize("NFC", re.split(r"[/\\]", sent)[-1])).strip(" .")
    if not name or len(name.encode(errors="replace")) > LONGEST_NAME or _DEVICE.fullmatch(name):
        raise InputError(t("upload.bad_name", name=sent[:60]))
    return name
