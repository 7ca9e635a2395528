"""A folder of someone else's schedules, matched to the instances by name."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from ..formats.errors import FormatError
from ..formats.progen_max import is_surely_progen_max
from ..formats.source import load
from .instances import Instance, files_below
from .journal import is_results_table

_INSTANCE_ONLY = (".sm", ".mm", ".rcp")  # the suffixes that are never a schedule's


class Submissions:
    """The schedule of `j301_1.sm` is `j301_1.*` or `j301_1.sm.*`, in any letter case and any subfolder."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise ValueError(f"{folder}: there is no such folder of schedules")
        self.folder = folder
        self.files = {
            file
            for file in files_below(Path(os.path.abspath(folder)))
            if not _is_instance(file) and not is_results_table(file)
        }
        self._by_stem: dict[str, list[Path]] = defaultdict(list)
        for file in sorted(self.files):
            self._by_stem[file.stem.lower()].append(file)

    def of(self, instance: Instance) -> Path:
        """Raises `ValueError` unless exactly one file is the instance's schedule."""
        files = self._candidates(instance)
        if not files:
            raise ValueError(f"no schedule named {instance.path.stem}.* in {self.folder}")
        if len(files) > 1:
            names = ", ".join(os.path.relpath(file, self.folder) for file in files)
            raise ValueError(f"more than one schedule in {self.folder}: {names}")
        return files[0]

    def unmatched(self, instances: Iterable[Instance]) -> list[Path]:
        used = {file for instance in instances for file in (instance.path, *self._candidates(instance))}
        return sorted(self.files - used)

    def _candidates(self, instance: Instance) -> list[Path]:
        """Instances that share a file name are told apart by their folders, and so are their schedules."""
        name = PurePosixPath(instance.name)
        return [
            file
            for stem in {instance.path.stem.lower(), instance.path.name.lower()}
            for file in self._by_stem.get(stem, [])
            if file != instance.path and (not name.parent.parts or file.parent.match(str(name.parent)))
        ]


def _is_instance(file: Path) -> bool:
    """People also name their schedules .sch, so there the content decides."""
    if file.suffix.lower() != ".sch":
        return file.suffix.lower() in _INSTANCE_ONLY
    try:
        text = load(file)
    except FormatError:
        return False
    return isinstance(text, str) and is_surely_progen_max(text)
