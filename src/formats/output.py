"""Writing a file so that it is either complete or untouched."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def ensure_writable(path: str | os.PathLike[str]) -> None:
    """Raise `OSError` now if `write_atomic` could not write here. Changes nothing."""
    with _target(path) as target:
        if not _is_stream(target):
            with _scratch_beside(target.resolve()):
                pass


def write_atomic(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file in one step, keeping its permissions and any symbolic link to it."""
    with _target(path) as target:
        if _is_stream(target):
            target.write_bytes(data)
            return
        target = target.resolve()
        with _scratch_beside(target) as scratch:
            with scratch.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # a new file, or a file system without permissions
                shutil.copymode(target, scratch)
            os.replace(scratch, target)


@contextmanager
def _target(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Check the path, and word any failure in terms of it rather than of the scratch file."""
    target = Path(path)
    try:
        with suppress(FileNotFoundError):
            target.stat()  # a name that is too long, or a loop of links
        if target.is_dir() or os.fspath(path).endswith(os.sep):
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if not target.parent.is_dir():
            raise FileNotFoundError(errno.ENOENT, f"the folder {target.parent} does not exist")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        yield target
    except OSError as error:
        raise type(error)(f"cannot write {path}: {error.strerror or error}") from None


def _is_stream(target: Path) -> bool:
    """A device or a pipe must be written to, not replaced."""
    return target.exists() and not target.is_file()


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".cutset-{os.urandom(8).hex()}.tmp")
    scratch.touch(exist_ok=False)  # unlike `tempfile`, this gives the permissions of an ordinary new file
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)
