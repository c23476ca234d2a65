"""File names, and writing an export into a folder that may hold an older one, or somebody else's files."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from pipeline.model.errors import InputError, OperationError
from pipeline.publishing.owners import ELECTIVE_KINDS, KINDS, Owner

Files = dict[str, Callable[[], str]]  # by path: what makes each file's text

MARK = "semester-timetable//export"  # near the top of every file that we write
_MARK_WITHIN = 256
OUR_STEM = r"[\w-]+-[0-9a-f]{8}"


def file_of(owner: Owner, suffix: str) -> str:
    """A path that is safe on every system, and depends on this name alone, so that links to it last.

    The digest keeps apart names that differ only in case or punctuation.
    """
    readable = "-".join(re.findall(r"\w+", unicodedata.normalize("NFKC", owner.name)))[:40].strip("-_")
    digest = hashlib.sha256(owner.name.encode()).hexdigest()[:8]
    return f"{owner.kind}s/{readable or owner.kind}-{digest}{suffix}"


def owner_files(root: str, suffix: str) -> dict[str, str]:
    """For `write_export` to sweep: the owners' files with this suffix, under this folder."""
    return {f"{root}{kind}s": OUR_STEM + re.escape(suffix) for kind in (*KINDS, *ELECTIVE_KINDS, "exam")}


# All that the site of a term or of an exam session may hold, and another export may not.
SITE_FILES = {
    **owner_files("", ".html"),
    **owner_files("calendars/", ".ics"),
    **owner_files("my/", ".js"),
    "": r"report\.html",
    "assets": r"(changes|electives|exams)\.css|(dates|weeks?|own_week|own_choice|own_exams|buttons)\.js",
    "my": r"index\.(html|js)",
    "class-lists": rf"(index|{OUR_STEM})\.html",
    "changes": r"(index|\d{4}-\d\d-\d\d)\.html",
    "days": r"\d{4}-\d\d-\d\d\.html",
    "doors": r"\d{4}-\d\d-\d\d-\d{4}\.html",
}


def write_export(folder: Path, files: Mapping[str, Callable[[], str]], sweep: Mapping[str, str]) -> None:
    """Write each file's text, then remove what older exports left.

    `sweep` maps a subfolder to a regular expression for the names that exports give their files there.
    """
    paths = {folder / name: text for name, text in files.items()}
    with reporting_faults(folder):
        folders = {folder} | {path.parent for path in paths}
        _refuse_to_overwrite(folders, list(paths))
        for parent in folders:
            parent.mkdir(parents=True, exist_ok=True)
        for path, text in paths.items():
            replace_file(path, text().encode())
        written = {_comparable(path) for path in paths}
        for subfolder, names in sweep.items():
            _remove_stale(folder / subfolder, names, written)


def replace_file(path: Path, content: bytes) -> None:
    """A reader, such as a web server, sees the old file or the new one, never a part."""
    draft = path.with_name(f".timetable-{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise


@contextmanager
def reporting_faults(path: Path) -> Iterator[None]:
    try:
        yield
    except (NotADirectoryError, FileExistsError) as error:
        raise InputError(f"{path}: a file stands where a folder is needed; choose another path") from error
    except OSError as error:
        raise OperationError(f"{path}: cannot write the export: {error.strerror or error}") from error


def _refuse_to_overwrite(folders: set[Path], paths: list[Path]) -> None:
    foreign = sorted(path for path in folders if path.exists() and not path.is_dir())
    foreign += [path for path in paths if path.exists() and not _is_ours(path)]
    if foreign:
        raise InputError(
            f"{path}: is in the way, and no export wrote it; move it, or export to another folder"
            for path in foreign
        )


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return MARK.encode() in file.read(_MARK_WITHIN)


def _comparable(path: Path) -> str:
    """Some file systems give names back with their accents taken apart."""
    return unicodedata.normalize("NFC", str(path))


def _remove_stale(folder: Path, names: str, written: set[str]) -> None:
    for path in folder.glob("*"):
        named_by_us = re.fullmatch(names, unicodedata.normalize("NFC", path.name))
        if named_by_us and _comparable(path) not in written and _is_ours(path):
            path.unlink()
            with suppress(OSError):  # unless it was the last file there
                folder.rmdir()
