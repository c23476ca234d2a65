"""A file or a folder that has just been written, as a download."""

import io
import re
from pathlib import Path
from urllib.parse import quote
from zipfile import ZIP_DEFLATED, ZipFile

from starlette.responses import Response

_LONGEST_STEM = 60  # characters


def download(path: Path, title: str) -> Response:
    """A folder is zipped. The browser is told to call it after `title`."""
    content, suffix = (_zipped(path), ".zip") if path.is_dir() else (path.read_bytes(), path.suffix)
    disposition = f"attachment; filename*=UTF-8''{quote(file_stem(title) + suffix)}"
    return Response(
        content, headers={"Content-Disposition": disposition}, media_type="application/octet-stream"
    )


def file_stem(title: str) -> str:
    """A name that any file system takes."""
    return "-".join(re.findall(r"\w+", title))[:_LONGEST_STEM] or "term"


def _zipped(folder: Path) -> bytes:
    packed = io.BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for file in sorted(folder.rglob("*")):
            archive.write(file, file.relative_to(folder))
    return packed.getvalue()
