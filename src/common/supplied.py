"""Functions that a later layer supplies to an earlier one, such as the chart that displays a `Result`.

The package's `__init__` says which function stands behind each name, and loads it at the first call.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

_loaders: dict[str, Callable[[], Callable[..., Any]]] = {}


def supply(name: str, load: Callable[[], Callable[..., Any]]) -> None:
    _loaders[name] = load


def supplied(name: str) -> Callable[..., Any]:
    return _loaders[name]()
