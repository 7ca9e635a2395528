"""Sharing effort: engines take turns in proportion to their shares, on one thread or several."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from contextvars import copy_context
from dataclasses import dataclass

from ..kernel.budget import Work
from ..kernel.run import Engine, Run

FIRST_EFFORT = 2000  # placements; turns start short, so that an easy project ends at once
LONGEST_EFFORT = 200_000  # some 10 ms, which keeps limits, bounds and Ctrl-C prompt
LONGEST_SECONDS = 0.04  # for projects on which effort is a poor guide to time
ALONE_SECONDS = 0.002  # threads start only after this, since most projects are solved by then


@dataclass(eq=False)
class Player:
    """An engine that is built at its first turn. `share` is asked again before every turn.

    With `least`, the engine is sure to get further.
    """

    build: Callable[[], Engine]
    share: Callable[[], float]
    least: Work
    engine: Engine | None = None
    effort: int = FIRST_EFFORT
    credit: float = 0.0
    seconds: float = 0.0  # of its last turn
    busy: bool = False


class Table:
    """Each free thread takes the free player that is owed most. Ties go to the first in the list."""

    def __init__(self, run: Run, players: Sequence[Player]) -> None:
        self._run, self._players = run, list(players)
        self._lock, self._threads = threading.Lock(), 1
        self._errors: list[BaseException] = []

    def play(self, workers: int) -> None:
        """Until the run is over, or the budget allows no player a turn.

        The caller's thread, where Ctrl-C arrives, is one of the workers.
        """
        others = min(workers, len(self._players)) - 1
        self._threads = others + 1
        threads = [
            threading.Thread(target=copy_context().run, args=[self._help], daemon=True) for _ in range(others)
        ]
        try:
            alone_until = self._run.seconds + ALONE_SECONDS
            while self.turn() and not (threads and self._run.seconds > alone_until):
                pass
            if threads and not self._run.over:
                for thread in threads:
                    thread.start()
                while self.turn():
                    pass
                for thread in threads:
                    thread.join()
        finally:
            self._run.stopped = True
        for player in self._players:  # players can be in reference cycles, and their stores are large
            player.engine = None
        if self._errors:
            raise self._errors[0]

    def _help(self) -> None:
        try:
            while self.turn():
                pass
        except BaseException as error:  # raised again in the caller's thread
            self._errors.append(error)
            self._run.stopped = True

    def turn(self) -> bool:
        """Give one player a turn. False if none can have one."""
        run, budget = self._run, self._run.budget
        with self._lock:
            shares = {p: p.share() for p in self._players if p.busy or budget.allows(p.least, p.seconds)}
            free = [player for player, share in shares.items() if share and not player.busy]
            if run.over or not free:
                return False
            player = max(free, key=lambda player: player.credit)
            player.busy, grant = True, budget.set_aside(player.least, self._threads)
        began = run.seconds
        work = self._move(player, grant)
        cost = run.seconds - began if budget.paced_by_clock else work
        with self._lock:
            player.busy = False
            player.credit -= cost
            total = sum(shares.values())
            for other, share in shares.items():
                other.credit += cost * share / total
        return True

    def _move(self, player: Player, grant: Work) -> int:
        run = self._run
        player.engine = player.engine or player.build()
        began = run.seconds
        if run.over or run.budget.seconds_left <= 0:  # building it was enough
            run.budget.settle(grant, Work(0))
            return 0
        work = run.turn(player.engine, player.effort, grant)
        player.seconds = run.seconds - began
        too_long = run.budget.paced_by_clock and player.seconds > LONGEST_SECONDS
        effort = player.effort // 2 + 1 if too_long else player.effort + player.effort // 4 + 1
        player.effort = min(LONGEST_EFFORT // len(run.net.full), effort)
        return work
