"""Sharing effort: engines take turns in proportion to their shares, on one thread or several."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..kernel.jit import clock
from ..kernel.run import Engine, Run

FIRST_EFFORT = 2000  # placements; turns start short, so that an easy project ends at once
LONGEST_EFFORT = 200_000  # some 10 ms, which keeps limits, bounds and Ctrl-C prompt
LONGEST_SECONDS = 0.04  # for projects on which effort is a poor guide to time
ALONE_SECONDS = 0.002  # threads start only after this, since most projects are solved by then
_IDLE_TURNS = 3  # an engine that can do nothing so many times running has no room left in the budget


@dataclass(eq=False)
class Player:
    """An engine that is built at its first turn. `share` is asked again before every turn."""

    build: Callable[[], Engine]
    share: Callable[[], float]
    engine: Engine | None = None
    effort: int = FIRST_EFFORT
    credit: float = 0.0
    seconds: float = 0.0  # of its last turn
    idle: int = 0
    busy: bool = False

    @property
    def retired(self) -> bool:
        return self.idle >= _IDLE_TURNS


class Table:
    """Each free thread takes the free player that is owed most. Ties go to the first in the list."""

    def __init__(self, run: Run, players: Sequence[Player]) -> None:
        self._run, self._players = run, list(players)
        self._lock, self._threads = threading.Lock(), 1
        self._errors: list[BaseException] = []

    def play(self, workers: int) -> None:
        """Until the run is over. The caller's thread, where Ctrl-C arrives, is one of the workers."""
        others = min(workers, len(self._players)) - 1
        self._threads = others + 1
        threads = [threading.Thread(target=self._help, daemon=True) for _ in range(others)]
        try:
            alone_until = self._run.seconds + ALONE_SECONDS
            while self._turn() and not (threads and self._run.seconds > alone_until):
                pass
            if threads and not self._run.over:
                for thread in threads:
                    thread.start()
                while self._turn():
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
            while self._turn():
                pass
        except BaseException as error:  # raised again in the caller's thread
            self._errors.append(error)
            self._run.stopped = True

    def _turn(self) -> bool:
        run = self._run
        with self._lock:
            shares = {player: player.share() for player in self._players if not player.retired}
            free = [player for player, share in shares.items() if share and not player.busy]
            if run.over or not free:
                return False
            player = max(free, key=lambda player: player.credit)
            player.busy = True
        began = clock()
        work = self._move(player)
        cost = clock() - began if run.paced_by_clock else work
        with self._lock:
            player.busy = False
            player.credit -= cost
            total = sum(shares.values())
            for other, share in shares.items():
                other.credit += cost * share / total
            if work and self._threads > 1:  # what it had set aside and not used may be what the others lacked
                for other in self._players:
                    other.idle = 0
        return True

    def _move(self, player: Player) -> int:
        run = self._run
        player.engine = player.engine or player.build()
        began = run.seconds
        in_time = not run.over and began + player.seconds < run.limits.seconds
        work = run.turn(player.engine, player.effort, self._threads) if in_time else 0
        player.idle = 0 if work else player.idle + 1
        if work:
            player.seconds = run.seconds - began
            too_long = run.paced_by_clock and player.seconds > LONGEST_SECONDS
            effort = player.effort // 2 + 1 if too_long else player.effort + player.effort // 4 + 1
            player.effort = min(LONGEST_EFFORT // len(run.net.full), effort)
        return work
