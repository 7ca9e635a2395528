"""Download a PSPLIB set with its bounds, so that it is in the cache whole or not at all."""

from __future__ import annotations

import codecs
import csv
import io
import logging
import re
import zipfile
import zlib
from collections.abc import Iterator
from http.client import HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from ..common.values import InvalidProject
from ..formats import read
from .bounds import Bounds, Entry, parse_list, parse_merged
from .cache import BOUNDS_FILE, SETS, PsplibSet, set_folder
from .instances import natural_order

# The largest set has 640 members of about 10 kB each.
_MAX_REPLY = 50_000_000
_MAX_MEMBERS = 2_000
_MAX_MEMBER = 100_000
_TIMEOUT = 60  # seconds of silence from the server

_log = logging.getLogger("cutset")


def fetch(name: str, base: str) -> int:
    """Put the set `name` from the site at `base` into its cache folder. Returns the number of instances."""
    parts = urlsplit(base)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError(f"{base}: the base address must start with http:// or https:// and name a host")
    base = base.rstrip("/")
    folder = set_folder(name)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.parent, prefix=f".{name}-") as scratch:
        staged = Path(scratch, name)
        staged.mkdir()
        files = _stage_instances(
            SETS[name], f"{base}/download_dataset.php?{_query(SETS[name])}&format=zip", staged
        )
        _write_bounds(_download_bounds(SETS[name], base, files), name, files, staged / BOUNDS_FILE)
        _move_into_place(staged, folder, Path(scratch, "replaced"))
    if len(files) != SETS[name].size:
        _log.warning(
            "The archive has %d instances, but %s should have %d.", len(files), name, SETS[name].size
        )
    return len(files)


def _query(set: PsplibSet) -> str:
    return f"set={set.prefix}&mode={set.kind}"


def _download(url: str) -> bytes:
    try:
        with urlopen(Request(url, headers={"User-Agent": "cutset"}), timeout=_TIMEOUT) as reply:
            data: bytes = reply.read(_MAX_REPLY + 1)
            promised = reply.headers.get("Content-Length", "")
    except HTTPError as error:
        error.close()
        raise OSError(f"{url}: the server answered {error.code} {error.reason}") from None
    except (OSError, HTTPException) as error:
        cause = error.reason if isinstance(error, URLError) else error
        raise OSError(f"{url}: the download failed: {cause}") from None
    if len(data) > _MAX_REPLY:
        raise OSError(f"{url}: the reply is longer than {_MAX_REPLY:,} bytes, far more than any set")
    if promised.isdecimal() and len(data) < int(promised):
        raise OSError(f"{url}: the download broke off after {len(data):,} of {int(promised):,} bytes")
    data = data.removeprefix(codecs.BOM_UTF8)
    if data.lstrip().startswith(b"<"):
        raise OSError(f"{url}: the server sent an HTML page instead of the data")
    return data


def _stage_instances(set: PsplibSet, url: str, staged: Path) -> list[Path]:
    data = _download(url)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            contents = dict(_members(archive, set, url))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(f"{url}: the reply is not an intact zip archive: {error}") from None
    if not contents:
        raise ValueError(f"{url}: the archive is empty")
    files = [staged / member for member in sorted(contents, key=natural_order)]
    for file in files:
        file.write_bytes(contents[file.name])
        try:
            read(file)
        except InvalidProject as error:
            cause = str(error).replace(str(file), file.name)
            raise ValueError(f"{url}: the archive holds a broken instance: {cause}") from None
    return files


def _members(archive: zipfile.ZipFile, set: PsplibSet, url: str) -> Iterator[tuple[str, bytes]]:
    """Only bare instance names pass, so that no member can be written outside the set's folder."""
    members = archive.infolist()
    if len(members) > _MAX_MEMBERS:
        raise ValueError(f"{url}: the archive has {len(members):,} members, far more than any set")
    seen: dict[str, None] = {}
    for member in members:
        file = member.filename.lower()
        if not re.fullmatch(rf"{set.prefix}[0-9]{{1,2}}_[0-9]{{1,2}}\.{set.kind}", file) or file in seen:
            raise ValueError(
                f"{url}: unexpected member {member.filename!r} in the archive; "
                f"it should hold only files such as {set.prefix}1_1.{set.kind}, once each"
            )
        if member.file_size > _MAX_MEMBER:
            raise ValueError(f"{url}: {file} would unpack to {member.file_size:,} bytes, which is too large")
        seen[file] = None
        with archive.open(member) as content:
            yield file, content.read(_MAX_MEMBER + 1)


def _download_bounds(set: PsplibSet, base: str, files: list[Path]) -> Bounds:
    """The site's lists overlap, so one may fail as long as the others give a makespan for every instance.

    A multi-mode instance may have no schedule, so there a makespan for some has to do.
    """
    if set.kind == "sm":
        kinds = ["opt"] if set.prefix == "j30" else ["hrs", "lb"]
    else:
        kinds = ["hrs" if set.prefix == "j30" else "opt"]
    sources = {f"{base}/download_solution.php?{_query(set)}&type={kind}": parse_list for kind in kinds}
    sources[f"{base}/download_merged.php?{_query(set)}"] = parse_merged
    entries: list[Entry] = []
    faults = []
    for url, parse in sources.items():
        try:
            entries += list(parse(_download(url).decode("latin-1"), set, url))
        except (OSError, ValueError) as error:
            faults.append(str(error))
    bounds = Bounds(entries)
    lacking = [file.name for file in files if bounds.of(file).upper is None]
    if len(lacking) > (len(files) - 1 if set.kind == "mm" else 0):
        summary = f"{base}: no bounds for {len(lacking)} of {len(files)} instances, such as {lacking[0]}"
        raise ValueError("\n  ".join([summary, *faults]))
    for fault in faults:
        _log.warning("Left out one list of bounds: %s", fault)
    return bounds


def _write_bounds(bounds: Bounds, name: str, files: list[Path], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream)
        writer.writerow(["set", "instance", "lower_bound", "upper_bound"])
        writer.writerows([name, file.name, *bounds.of(file)] for file in files)


def _move_into_place(staged: Path, folder: Path, aside: Path) -> None:
    try:
        if folder.exists():
            folder.rename(aside)
        staged.rename(folder)
    finally:
        if aside.exists() and not folder.exists():
            aside.rename(folder)
