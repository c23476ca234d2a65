"""Any INPUT as a validated term."""

import sys
from collections.abc import Callable
from pathlib import Path

from pipeline.formats.cbctt import read_cbctt
from pipeline.formats.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from pipeline.formats.tables.reading import read_tables
from pipeline.model.errors import InputError
from pipeline.model.term import Term
from pipeline.validation.term_checks import validate


def print_warning(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def read_term(
    path: Path | str, *, skip_unsupported: bool = False, warn: Callable[[str], None] = print_warning
) -> Term:
    """Read a folder of CSV tables, a workbook, or a FET or competition file, which may be gzipped."""
    path = Path(path)
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    try:
        is_folder, exists = path.is_dir(), path.exists()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if not exists:
        raise InputError(f"{path}: no such file or folder")
    if is_folder or suffix in WORKBOOK_SUFFIXES:
        return read_tables(path, warn)
    if suffix in (".ctt", ".ectt"):
        return read_cbctt(path, warn)
    if suffix == ".tim":
        from pipeline.formats.post_enrolment import read_tim

        return read_tim(path, warn)
    if suffix == ".exam":
        from pipeline.formats.exam_files import read_exam_file

        return read_exam_file(path, warn)
    if suffix == ".fet":
        from pipeline.formats.fet import read_fet

        term = read_fet(path, skip_unsupported=skip_unsupported, warn=warn)
        validate(term)
        return term
    if suffix in TEXT_SUFFIXES:
        raise InputError(
            f"{path.name}: one CSV file is not a whole term; give the folder that holds all the tables, "
            "or, if this is a load sheet, run `timetable convert` on it"
        )
    raise InputError(
        f"{path.name}: give a folder of CSV tables, or a .xlsx, .xls, .ods, .fet, .ctt, .ectt, "
        ".tim or .exam file"
    )
