"""Machine code on disk, under names that cannot go stale.

A kernel's name is a digest of what it is compiled from, as that stands in memory: so an upgrade under a
running process misnames nothing. A file is written whole or not at all, and used only if its checksum holds.
"""

from __future__ import annotations

import hashlib
import os
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import platformdirs
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

from .compiling import target
from .state import StateType

_HERE = Path(__file__).parent
_CHECKSUM = 32  # bytes


def _own_sources() -> Iterator[Any]:
    """This package's files, which say what intrinsics and states mean. They are imported together, now."""
    yield from (path.read_bytes() for path in sorted(_HERE.glob("*.py")))
    yield sys.version_info[:2]


_OWN = hashlib.sha256(repr(list(_own_sources())).encode()).hexdigest()


def name_of(source: Any, state: StateType, numbers: int) -> str:
    parts = _OWN, target(), state.layout(), numbers, list(_ingredients(source, set()))
    digest = hashlib.sha256(repr(parts).encode()).hexdigest()
    return f"{source.__module__.partition('.')[2]}.{source.__name__}-{digest[:32]}.o"


def _ingredients(source: FunctionType, seen: set[FunctionType]) -> Iterator[Any]:
    """A function's instructions, and the value of each global that it names: constants and callees."""
    yield source.__module__, source.__name__
    if source in seen:
        return
    seen.add(source)
    code = source.__code__
    if source.__closure__ or any(isinstance(constant, CodeType) for constant in code.co_consts):
        raise TypeError(f"{source.__name__}: a kernel cannot hold a closure or an inner function")
    yield code.co_code, code.co_consts, code.co_names, source.__defaults__
    for name in code.co_names:
        value = source.__globals__.get(name)
        if isinstance(value, Dispatcher):
            yield from _ingredients(value.py_func, seen)
        elif isinstance(value, _Intrinsic):
            yield name, value.__name__
        elif isinstance(value, int | float | tuple):
            yield name, value


def folders() -> list[Path]:
    """Where kernels are looked for. A new one goes into the first that takes it."""
    root = (
        os.environ.get("CUTSET_CACHE_DIR")
        or os.environ.get("NUMBA_CACHE_DIR")
        or platformdirs.user_cache_dir("cutset")
    )
    return [Path(root, "kernels"), _HERE.parents[1] / "__pycache__" / "kernels"]


def fetch(name: str) -> bytes | None:
    for folder in folders():
        with suppress(OSError):
            data = (folder / name).read_bytes()
            if data[:_CHECKSUM] == _checksum(name, data[_CHECKSUM:]):
                return data[_CHECKSUM:]
    return None


def keep(name: str, code: bytes) -> None:
    """With nowhere to write, the next process compiles again."""
    for folder in folders():
        draft = folder / f"{name}.{uuid.uuid4().hex}.part"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(name, code) + code)
            draft.replace(folder / name)
            return
        except OSError:
            with suppress(OSError):
                draft.unlink()


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()


def writable_folder() -> Path:
    """Where `keep` will write. Raises `OSError` if there is no such folder."""
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder):
                return folder
    raise OSError(f"{folders()[0]} cannot be written; set CUTSET_CACHE_DIR to a folder that can")
