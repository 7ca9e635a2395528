"""Thousands of generated projects, too large for brute force: every exact engine must agree with CP-SAT."""

from __future__ import annotations

import sys
from argparse import ArgumentParser
from pathlib import Path

import cutset

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests import naive
from tests.bnb.test_tree import shortest
from tests.learn.test_search import descend


def draw(seed: int) -> cutset.Project:
    size = 9 + seed // 4 % 7
    project = naive.hard_project(seed, size) if seed % 4 == 0 else naive.random_project(seed, size)
    return naive.with_odd_times(project, seed) if seed % 5 == 0 and size < 11 else project


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    agreed = undecided = 0
    for seed in range(parser.parse_args().count):
        project = draw(seed)
        peer = cutset.solve(project, "cpsat", 0.5, workers=1)
        # The engines run alone and unaided too: after a good heuristic, an unsound rule would rarely show.
        found = {shortest(project, mirrored, steps=200) for mirrored in (False, True)}
        found.add(cutset.solve(project, time_limit=float("inf"), seed=seed).makespan)
        if peer.status == "optimal":
            found.add(descend(project, mirrored=bool(seed % 2))[0])
        if len(found) > 1 or not peer.lower_bound <= min(found) <= peer.makespan:
            sys.exit(f"seed {seed}: we found {found}, and CP-SAT {peer}")
        agreed += peer.status == "optimal"
        undecided += peer.status != "optimal"
    print(f"{agreed} optima agree with CP-SAT's; {undecided} more lie within its bounds")


if __name__ == "__main__":
    main()
