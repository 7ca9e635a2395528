"""The learning search and its helpers on the wider model, unaided, against brute force."""

from random import Random

import pytest
from cutset.kernel.decoder import Decoder
from cutset.kernel.encoding import demands
from cutset.kernel.general.energy import Energy
from cutset.kernel.general.network import Timed
from cutset.kernel.general.reading import problem_of
from cutset.learn.search import REFUTED, SOLVED, Search, run

from tests import brute


def network(project):
    """The general network, if it takes a search, with a function that makes its starts a schedule."""
    problem, unit = problem_of(project, demands(project, project.activities))
    timed = Timed(problem.scarce())
    if not timed.possible:
        return None, None
    net, order = timed.network()
    return net, lambda starts: {
        project.activities[k].id: int(s) * unit for k, s in zip(order, starts, strict=True)
    }


def descend(project):
    """Tighten the deadline until it is refuted. The least makespan, or None."""
    net, schedule = network(project)
    if net is None:
        return None
    search, best = Search(net, net.horizon), None
    search.bounds.limit, search.clause_limit = 2**60, 10
    while (outcome := run(search, 2**60, 2**60)) == SOLVED:
        assert brute.feasible(project, schedule(search.starts()))
        best, search.deadline = project.makespan(schedule(search.starts())), net.makespan(search.starts()) - 1
    assert outcome == REFUTED
    return best


@pytest.mark.parametrize(
    "features", [brute.ALL, *({name} for name in sorted(brute.ALL))], ids=lambda f: "+".join(sorted(f))
)
def test_it_finds_and_proves_the_brute_force_optimum(features):
    for seed in range(700 if features is brute.ALL else 80):
        project = brute.random_wide_project(seed, frozenset(features))
        assert descend(project) == brute.optimum(project), seed


def test_an_overload_never_refutes_the_optimum_and_often_less():
    refuted = 0
    for seed in range(700):
        project = brute.random_wide_project(seed)
        (net, schedule), best = network(project), brute.optimum(project)
        if best is not None:
            optimum = best // max(schedule([1] * net.size).values())
            energy = Energy(net.problem)
            assert not energy.overloaded(net.head, net.latest(optimum)[1]), seed
            refuted += optimum > net.critical_path and energy.overloaded(net.head, net.latest(optimum - 1)[1])
    assert refuted > 10


def test_a_decoded_list_is_feasible_exactly_when_it_says_so():
    verdicts = set()
    for seed in range(300):
        project = brute.random_wide_project(seed, size=9)
        net, schedule = network(project)
        if net is not None:
            decoder, random = Decoder(net), Random(seed)
            for passes in (1, 2, 12, 12):
                starts = decoder.decode(random.sample(range(net.size), net.size), passes)
                assert brute.feasible(project, schedule(starts)) == (not decoder.excess), seed
                assert decoder.passes <= passes
                verdicts.add(not decoder.excess)
    assert verdicts == {False, True}
