"""Thousands of generated projects, too large for brute force: every exact engine must agree with CP-SAT."""

from __future__ import annotations

import sys
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path

import cutset
from cutset.verifier.cpsat import solve_cpsat
from wide import NONE, answer

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests import brute, naive
from tests.bnb.test_tree import shortest
from tests.learn import test_general, test_search


def plain(seed: int) -> str:
    size = 9 + seed // 4 % 7
    project = naive.hard_project(seed, size) if seed % 4 == 0 else naive.random_project(seed, size)
    project = naive.with_odd_times(project, seed) if seed % 5 == 0 and size < 11 else project
    peer = cutset.solve(project, "cpsat", 0.5, workers=1)
    # The engines run alone and unaided too: after a good heuristic, an unsound rule would rarely show.
    found = {shortest(project, mirrored, steps=200) for mirrored in (False, True)}
    found.add(cutset.solve(project, time_limit=float("inf"), seed=seed).makespan)
    if peer.status == "optimal":
        found.add(test_search.descend(project, mirrored=bool(seed % 2))[0])
    if len(found) > 1 or not peer.lower_bound <= min(found) <= peer.makespan:
        sys.exit(f"seed {seed}: we found {found}, and CP-SAT {peer}")
    return "optima agree" if peer.status == "optimal" else "lie within CP-SAT's bounds"


def wider(seed: int, features: frozenset[str]) -> str:
    project = brute.random_wide_project(seed, features, 10 if seed % 10 == 0 else 4 + seed % 5)
    ours, peer = (answer(solve, project, 2) for solve in (cutset.solve, solve_cpsat))
    answers = [(ours.lower, ours.upper), (peer.lower, peer.upper)]
    if ours.decided and peer.decided:
        unaided = test_general.descend(project)
        answers.append((NONE, NONE) if unaided is None else (unaided, unaided))
    if max(lower for lower, _ in answers) > min(upper for _, upper in answers):
        sys.exit(f"seed {seed}: the default method, CP-SAT and the learning engine give {answers}")
    if not (ours.decided and peer.decided):
        return "lie within each other's bounds"
    return "proofs of infeasibility agree" if ours.lower == NONE else "optima agree"


KINDS = {
    "plain": (plain, 2000),
    "wide": (lambda seed: wider(seed, brute.ALL), 20_000),
    "modes": (lambda seed: wider(seed, brute.WIDEST if seed % 3 else brute.CHOICES), 5000),
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=f"any of {', '.join(KINDS)}; default: all")
    parser.add_argument("--count", type=int, help="projects of each kind")
    args = parser.parse_args()
    for kind in args.kinds or KINDS:
        compare, count = KINDS[kind]
        print(kind, dict(Counter(map(compare, range(args.count or count)))), flush=True)


if __name__ == "__main__":
    main()
