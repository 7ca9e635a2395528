"""Sharing effort: engines take turns in proportion to their shares, on one thread or several."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..common.jit import clock
from ..common.run import Engine, Run

FIRST_EFFORT = 1000  # placements; turns start short, so that an easy project ends at once
LONGEST_EFFORT = 150_000  # some 10 ms, which keeps limits, bounds and Ctrl-C prompt


@dataclass
class Player:
    """An engine that is built at its first turn. `share` is asked again before every turn."""

    build: Callable[[], Engine]
    share: Callable[[], float]
    engine: Engine | None = None
    effort: int = FIRST_EFFORT
    credit: float = 0.0
    seconds: float = 0.0  # of its last turn


def take_turns(run: Run, players: Sequence[Player]) -> None:
    """Until the run is over, or the budget has no room for any of the players."""
    players, stalls = list(players), 0
    while players and not run.over:
        shares = [player.share() for player in players]
        total = sum(shares)
        if not total:
            return
        player = max((p for p, share in zip(players, shares, strict=True) if share), key=lambda p: p.credit)
        began = clock()
        if player.engine is None:
            player.engine = player.build()
            work = 0
        elif run.seconds + player.seconds / 2 > run.limits.seconds or not (
            work := run.turn(player.engine, player.effort)
        ):
            stalls += 1
            if stalls > 2:
                players.remove(player)
                stalls = 0
            continue
        else:
            stalls = 0
            player.seconds = clock() - began
            player.effort = min(LONGEST_EFFORT, player.effort + player.effort // 4)
        cost = clock() - began if run.paced_by_clock else work
        player.credit -= cost
        for other, share in zip(players, shares, strict=True):
            other.credit += cost * share / total


def in_parallel(run: Run, teams: Sequence[Sequence[Player]]) -> None:
    """A thread for each team. The first is the caller's own, which is where Ctrl-C arrives."""
    if len(teams) == 1:
        return take_turns(run, teams[0])

    def play(team: Sequence[Player]) -> None:
        try:
            take_turns(run, team)
        except BaseException as error:
            errors.append(error)
            run.stopped = True

    errors: list[BaseException] = []
    threads = [threading.Thread(target=play, args=(team,), daemon=True) for team in teams[1:]]
    try:
        for thread in threads:
            thread.start()
        take_turns(run, teams[0])
        for thread in threads:
            thread.join()
    finally:
        run.stopped = True
    if errors:
        raise errors[0]
