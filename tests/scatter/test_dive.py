from statistics import fmean

import pytest
from cutset import Activity, Project, check, generate
from cutset.kernel.decoder import Decoder
from cutset.kernel.encoding import Encoding
from cutset.kernel.jit import State, kernel, part, vector
from cutset.kernel.rng import new_rng
from cutset.scatter.dive import Dive, descend
from cutset.scatter.search import NOTHING, Scatter, evolve

from tests import naive
from tests.kernel.test_kernels import FORMS


class Diver(State):
    dive = part(Dive)
    rng = vector()


@kernel
def dive_once(diver):
    descend(diver.dive, diver.rng)


def dived(project, seed):
    encoding = Encoding(project)
    diver, decoder = Diver(encoding.network.form), Decoder(encoding.network)
    diver.dive, diver.rng = Dive(decoder), new_rng(seed)
    for _ in range(2):  # again, to show that it leaves nothing behind
        dive_once(diver)
    starts = encoding.schedule(decoder.start)
    assert check(project, starts) == []
    assert project.makespan(starts) == decoder.makespan * encoding.unit
    return starts


@pytest.mark.parametrize("form", FORMS)
def test_a_dive_leaves_nothing_waiting_that_fits(form):
    for seed in range(100):
        project = FORMS[form](naive.random_project(seed, 1 + seed % 25), seed)
        assert naive.is_active(project, dived(project, seed)), seed


def test_a_dive_is_feasible_with_more_candidates_than_it_looks_at():
    assert len(dived(generate(300, network_complexity=0.3, resource_strength=0.1), 0)) >= 300


def test_a_dive_in_a_long_project_fills_gaps_from_far_down_the_list():
    chain = [Activity(f"c{k}", 1, {"crew": 1}, after=[f"c{k - 1}"] if k else []) for k in range(300)]
    loose = [Activity(f"l{k}", 1, {"crew": 1}) for k in range(150)]
    starts = dived(Project({"crew": 2}, chain + loose), 0)
    assert max(starts[activity.id] for activity in loose) < 150


def test_dives_make_a_better_first_population_than_random_lists():
    def first_population(dives):
        net = Encoding(generate(100, resource_factor=1, resource_strength=0.1)).network
        scatter = Scatter(net, 20, new_rng(0))
        scatter.forward.size = scatter.backward.size = 20
        scatter.fresh, scatter.dives = 100, dives
        evolve(scatter, 120 * net.size, 120 * net.size, -1, NOTHING)
        return fmean(scatter.forward.makespan[: scatter.forward.count])

    assert first_population(True) < first_population(False)
