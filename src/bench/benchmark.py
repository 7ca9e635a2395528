"""A benchmark from start to end: plan the rows, keep the finished ones, run the rest and save records."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import count
from pathlib import Path

from ..common.result import Result
from ..formats import read, result_to_dict, write_atomic
from ..formats.schedule_file import read_claim
from .bounds import Bounds
from .instances import Instance
from .journal import Journal
from .pool import Runner, run_locally
from .rows import ERROR, Row
from .submissions import Submissions
from .tasks import Outcome, Settings, Task, failure


def is_saved_record(file: Path) -> bool:
    """Whether `file` is named like a schedule that a benchmark has saved."""
    return file.match("*-records/*.*-[0-9]*.json")


class Benchmark:
    """One row for each instance and seed. Making one reads `output`, if it exists, and changes nothing."""

    def __init__(
        self,
        instances: Sequence[Instance],
        settings: Settings,
        *,
        seeds: Sequence[int | None] = (0,),
        bounds: Bounds | None = None,
        submissions: Submissions | None = None,
        output: Path | None = None,
    ) -> None:
        self._settings = settings
        self._submissions = submissions
        self._journal = Journal(output, settings.describe())
        self._records = output.with_name(f"{output.stem}-records") if output else Path("cutset-records")
        self._plan: list[tuple[Instance, Row]] = []
        for instance in instances:
            blank = self._blank_row(instance, bounds or Bounds())
            self._plan += [(instance, replace(blank, seed=seed)) for seed in seeds]
        for _, blank in self._plan:
            self._resume(blank)

    def __len__(self) -> int:
        return len(self._plan)

    @property
    def rows(self) -> list[Row]:
        """The rows of this benchmark that are finished. The file may hold others, which stay there."""
        return [self._journal.rows[row.key] for _, row in self._plan if row.key in self._journal.rows]

    def run(self, runner: Runner = run_locally, on_row: Callable[[Row], object] = lambda _: None) -> None:
        """Fill in the missing rows. Each is on disk, after any schedule it saves, before `on_row` sees it."""

        def record(outcome: Outcome) -> None:
            row, best = outcome
            if best and (row.beats_best_known or row.failed):
                row = replace(row, saved=str(self._save(row, best)))
            self._journal.add(row)
            on_row(row)

        with self._journal.recording(), closing(runner(self._tasks(record))) as outcomes:
            for outcome in outcomes:
                record(outcome)

    def _blank_row(self, instance: Instance, bounds: Bounds) -> Row:
        try:
            schedule = self._submissions.of(instance) if self._submissions else None
        except ValueError:
            schedule = None  # `_tasks` reports it
        known = bounds.of(instance.path)
        return Row(
            set=instance.set,
            instance=instance.name,
            known_lower=known.lower,
            known_upper=known.upper,
            settings=self._settings.describe(),
            instance_hash=_digest(instance.path),
            schedule_hash=_digest(schedule),
        )

    def _resume(self, blank: Row) -> None:
        """Keep the earlier row, judged by today's bounds, unless it is an error or of another schedule."""
        earlier = self._journal.rows.pop(blank.key, None)
        if earlier is None or earlier.status == ERROR:
            return
        if earlier.instance_hash != blank.instance_hash:
            raise ValueError(
                f"{self._journal.path}: its row for {blank.instance} was made from a file with different "
                "contents; delete that row, or choose another file"
            )
        if earlier.schedule_hash == blank.schedule_hash:
            known = {"known_lower": blank.known_lower, "known_upper": blank.known_upper}
            self._journal.rows[blank.key] = replace(earlier, **known)  # type: ignore[arg-type]

    def _tasks(self, record: Callable[[Outcome], None]) -> Iterator[Task]:
        """Files are read here, one at a time as their turn comes, and never by a worker."""
        for instance, row in self._plan:
            if row.key in self._journal.rows:
                continue
            try:
                project = read(instance.path)
                claim = read_claim(self._submissions.of(instance), project) if self._submissions else None
            except (ValueError, OSError) as error:
                record(failure(row, str(error)))
            else:
                yield Task(row, project, self._settings, claim)

    def _save(self, row: Row, result: Result) -> Path:
        """Save under a name that no different schedule has, so that an earlier record is never replaced."""
        self._records.mkdir(exist_ok=True)
        stem = f"{row.instance.replace('/', '-')}-{result.makespan}"
        data = (json.dumps(result_to_dict(result), indent=2) + "\n").encode()
        for number in count(1):
            path = self._records / (f"{stem}.json" if number == 1 else f"{stem}-{number}.json")
            if not path.exists() or path.read_bytes() == data:
                break
        write_atomic(path, data)
        return path


def _digest(path: Path | None) -> str:
    """Empty for a file that cannot be read; reading it as a project or a schedule then says why."""
    if path is None or not path.is_file():
        return ""
    try:
        with path.open("rb") as file:
            return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return ""
