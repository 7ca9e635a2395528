"""What the rows above a table's header say: a title, the project's start, a status date."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from ..errors import at
from ..plan.options import Options
from ..tables import Row
from ..vocabulary import notions
from .dates import Dates, readings


class Heading:
    """`start` and `status` are the place and the text of each date that is stated."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.title = ""
        self.start: tuple[str, str] | None = None
        self.status: tuple[str, str] | None = None
        for row in rows:
            cells = [cell for cell in row.cells if cell]
            pairs = [*pairwise(cells), *(cell.partition(":")[::2] for cell in cells)]
            dated = [(notions(label), text.strip()) for label, text in pairs if readings(text.strip())]
            for found, text in dated:
                if found - {"project", "date", "planned"} == {"start"}:
                    self.start = self.start or (row.place, text)
                elif found - {"project"} == {"status", "date"}:
                    self.status = self.status or (row.place, text)
            if len(cells) == 1 and not dated and row is rows[0]:
                self.title = cells[0]

    def read(self, dates: Dates, options: Options) -> tuple[str, date | None, date | None]:
        """The title, the start and the status date. A date that an option overrules is not looked at."""

        def parsed(stated: tuple[str, str] | None, given: date | None, what: str) -> date | None:
            if stated is None or given:
                return None
            with at(stated[0]):
                return dates.parse(stated[1], what)

        try:
            start = parsed(self.start, options.start_date, "the project's start")
        except ValueError:
            start = None  # if anything needs it, that refusal asks for --start-date
        return self.title, start, parsed(self.status, options.status_date, "the status date")
