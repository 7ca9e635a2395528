"""Where fetched PSPLIB sets are kept."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

BOUNDS_FILE = "bounds.csv"


class PsplibSet(NamedTuple):
    """`prefix` is PSPLIB's name for it, and `kind` the suffix of its files: "sm" or "mm"."""

    prefix: str
    kind: str
    size: int


_ONE_MODE = {"j30": 480, "j60": 480, "j90": 480, "j120": 600}
_MULTI_MODE = {
    **{"j10": 536, "j12": 547, "j14": 551, "j16": 550, "j18": 552, "j20": 554, "j30": 640},
    **{"c15": 551, "c21": 552, "m1": 640, "m2": 481, "m4": 555, "m5": 558},
    **{"n0": 470, "n1": 637, "n3": 600, "r1": 553, "r3": 557, "r4": 552, "r5": 546},
}
SETS = {name: PsplibSet(name, "sm", size) for name, size in _ONE_MODE.items()}
SETS |= {name + "mm" * (name in SETS): PsplibSet(name, "mm", size) for name, size in _MULTI_MODE.items()}


def set_name(given: str) -> str:
    """The key in `SETS` of a multi-mode set that is spelled j10mm, j10.mm or mm-j10. Else what was given."""
    bare = re.sub(r"^mm[-_/]?|[-_.]?mm$", "", given.lower())
    marked = bare != given.lower() and bare in _MULTI_MODE
    return bare + "mm" * (bare in _ONE_MODE) if marked else given.lower()


def set_folder(name: str) -> Path:
    """The folder with a set's instances and bounds. It exists only once it is complete."""
    return Path(os.environ.get("CUTSET_CACHE_DIR") or user_cache_path("cutset")) / "psplib" / name
