"""From the paths on a command line to a list of instances, each with a name of its own."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..formats import PROJECT_SUFFIXES
from .cache import BOUNDS_FILE, SETS, set_folder, set_name


@dataclass(frozen=True)
class Instance:
    """`name` is the file's name, behind as many of its folders as tell it from the other instances."""

    path: Path
    name: str

    @property
    def set(self) -> str:
        return encodable(self.path.parent.name)


def encodable(text: str) -> str:
    """`text` with the undecodable bytes of a file name spelt out."""
    return text.encode("utf-8", "backslashreplace").decode()


def natural_order(text: str) -> list[str | int]:
    """A sort key that puts j301_2 before j301_10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+)", text))]


def locate(argument: str) -> tuple[Path, Path | None]:
    """The file or folder that an argument stands for, and its bounds file if it names a fetched set."""
    path = Path(argument)
    # A missing project file is one bad file among the others, and gets a row that says so.
    is_set = set_name(argument) in SETS
    if (argument and path.exists()) or (path.suffix.lower() in PROJECT_SUFFIXES and not is_set):
        return path, None
    if not is_set:
        raise ValueError(f"{argument}: there is no such file or folder")
    folder = set_folder(set_name(argument))
    if not folder.is_dir():
        raise ValueError(f"{argument}: there is no such folder; `cutset fetch {argument}` downloads that set")
    return folder, folder / BOUNDS_FILE


def find_instances(paths: Iterable[Path], skip: Callable[[Path], bool] = lambda _: False) -> list[Instance]:
    """Each named file, and the project files below each folder that `skip` lets through, once each."""
    files: dict[Path, Path] = {}
    for path in paths:
        absolute = Path(os.path.abspath(path))
        found = [absolute]
        if path.is_dir():
            found = [file for file in files_below(absolute) if _is_project(file) and not skip(file)]
        if not found:
            raise ValueError(f"{path}: no project files here ({', '.join(sorted(PROJECT_SUFFIXES))})")
        for file in found:
            files.setdefault(Path(os.path.realpath(file)), file)
    names = _distinct_names(files.values())
    return [Instance(file, names[file]) for file in files.values()]


def files_below(folder: Path) -> Iterator[Path]:
    """The files in a folder and its subfolders in natural order, without hidden files and Office locks."""
    for entry in sorted(folder.iterdir(), key=lambda entry: natural_order(entry.name)):
        if entry.name.startswith((".", "~$")):
            continue
        if entry.is_file() or not entry.exists():  # a broken link is reported; a pipe would hang the run
            yield entry
        elif entry.is_dir() and not (entry.is_symlink() and folder.resolve().is_relative_to(entry.resolve())):
            yield from files_below(entry)


def _is_project(file: Path) -> bool:
    return file.suffix.lower() in PROJECT_SUFFIXES and file.name != BOUNDS_FILE


def _distinct_names(files: Iterable[Path]) -> dict[Path, str]:
    namesakes = defaultdict(list)
    for file in files:
        namesakes[file.name.lower()].append(file)
    names = {}
    for group in namesakes.values():
        root = os.path.commonpath([file.parent for file in group])
        names.update({file: encodable(file.relative_to(root).as_posix()) for file in group})
    return names
