"""Matrices in files: the format that a name suggests, and replacing a file safely."""

import gzip
import os
import secrets
import stat
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from lattice_forms._core.messages import located, shown
from lattice_forms._core.storage import Data
from lattice_forms._formats import decoding
from lattice_forms._formats.options import ReadOptions
from lattice_forms._formats.reading import accepted, check_options, from_bytes
from lattice_forms._formats.registry import SUFFIXES, chunks
from lattice_forms.errors import ArgumentError, LatticeFormsError
from lattice_forms.rings import Ring


def read(
    path: str | os.PathLike[str],
    ring: Ring[Any] | None,
    options: ReadOptions,
    fractions: bool = False,
) -> tuple[Data, Any]:
    check_options(options)
    file = _path(path)
    try:
        with file.open("rb") as stream:
            reading = from_bytes(
                decoding.unpacked(stream), ring, options, format_of(file), fractions
            )
    except LatticeFormsError as error:
        raise located(error, str(file)) from None
    return accepted(reading, str(file))


def format_of(file: Path) -> str | None:
    return SUFFIXES.get(Path(file.name.lower().removesuffix(".gz")).suffix)


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\n" in str(path) or "\0" in str(path):
        raise ArgumentError(f"path: expected a file's name, got {shown(path)}")
    return Path(path)


def write(
    path: str | os.PathLike[str], data: Data, ring: Ring[Any], format: str | None = None
) -> None:
    check_options({"format": format})
    file = _path(path)
    format = format or format_of(file)
    if format is None:
        raise ArgumentError(
            f"path: expected one of the suffixes {', '.join(SUFFIXES)}, or format=, "
            f"got {shown(file.name)}"
        )
    replace(file, chunks(data, ring, format))


def replace(file: Path, parts: Iterable[bytes]) -> None:
    """Write beside the file and then rename, so that it is whole or as it was."""
    compress = file.suffix.lower() == ".gz"
    if file.exists() and not file.is_file():  # A pipe or a device must not be replaced.
        with file.open("wb") as stream:
            return _pour(parts, stream, compress)
    target = file.resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
        with draft.open("xb") as stream:
            if mode is not None:
                draft.chmod(mode | stat.S_IWUSR)  # Windows cannot delete a read-only draft.
            _pour(parts, stream, compress)
            stream.flush()
            os.fsync(stream.fileno())
        if mode is None or mode & stat.S_IWUSR:
            draft.replace(target)
        else:
            _replace_read_only(draft, target, mode)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(file)) from None
    finally:
        draft.unlink(missing_ok=True)


def _replace_read_only(draft: Path, target: Path, mode: int) -> None:
    try:
        draft.replace(target)
    except PermissionError:  # Windows replaces only a file that may be written.
        target.chmod(mode | stat.S_IWUSR)
        try:
            draft.replace(target)
        finally:
            target.chmod(mode)
    else:
        target.chmod(mode)


def _pour(parts: Iterable[bytes], stream: IO[bytes], compress: bool) -> None:
    if not compress:
        stream.writelines(parts)
        return
    # No name and no time in the header, so that equal matrices give equal files.
    with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
        packed.writelines(parts)
