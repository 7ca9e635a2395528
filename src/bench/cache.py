"""Where fetched PSPLIB sets are kept."""

from __future__ import annotations

import os
from pathlib import Path

from platformdirs import user_cache_path

SETS = {"j30": 480, "j60": 480, "j90": 480, "j120": 600}  # name -> number of instances
BOUNDS_FILE = "bounds.csv"


def set_folder(name: str) -> Path:
    """The folder with a set's instances and bounds. It exists only once it is complete."""
    return Path(os.environ.get("CUTSET_CACHE_DIR") or user_cache_path("cutset")) / "psplib" / name
