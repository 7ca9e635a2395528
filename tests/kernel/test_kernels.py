"""The compiled serial scheme, and the layer under all kernels."""

from random import Random

import numba
import numpy as np
import pytest
from cutset import Activity, Project, generate, serial_schedule
from cutset.kernel.decoder import Decoder
from cutset.kernel.encoding import Encoding
from cutset.kernel.profile import ENDLESS
from cutset.kernel.rng import new_rng
from cutset.kernel.sampling import Sampler, sample

from tests import naive


def random_list(project, random):
    order = []
    while len(order) < len(project.activities):
        eligible = [a.id for a in project.activities if a.id not in order and set(a.after) <= set(order)]
        order.append(random.choice(eligible))
    return order


FORMS = {
    "as drawn": lambda project, seed: project,
    "long durations": naive.with_odd_times,
    "large amounts": lambda project, seed: naive.rescaled(project, amount=10**10),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_decoder_gives_each_activity_its_first_fit(form):
    for seed in range(150):
        project, random = FORMS[form](naive.random_project(seed, 14), seed), Random(seed)
        encoding = Encoding(project)
        decoder = Decoder(encoding.network)
        for _ in range(3):  # again, to show that it leaves nothing behind
            order, expected = random_list(project, random), {}
            for id in order:
                expected[id] = naive.first_fit(project, expected, project.activity(id))
            assert encoding.schedule(decoder.decode([encoding.number[id] for id in order])) == expected, seed


@pytest.mark.parametrize(("longest", "on_grid"), [(1, True), (32, True), (33, False)])
def test_both_profiles_at_the_edge_of_the_grid(longest, on_grid):
    for seed in range(10):
        project = generate(60, resource_factor=0.8, resource_strength=0.1, max_duration=longest, seed=seed)
        project = Project(project.resources, [*project.activities, Activity("longest", longest, {"R1": 1})])
        encoding, order = Encoding(project), random_list(project, Random(seed))
        decoder = Decoder(encoding.network)
        assert decoder.on_grid == on_grid
        starts = decoder.decode([encoding.number[id] for id in order])
        assert encoding.schedule(starts) == serial_schedule(project, order)


@pytest.mark.parametrize("form", FORMS)
def test_justification_never_lengthens_a_schedule(form):
    for seed in range(100):
        project = FORMS[form](naive.random_project(seed, 12), seed)
        encoding = Encoding(project)
        sampler = Sampler(encoding.network, new_rng(seed))
        lengths = []
        for decoder in (sampler.forward, sampler.backward, sampler.forward):
            sample(sampler, 1, 1, -1)
            lengths.append(decoder.makespan)
        assert lengths == sorted(lengths, reverse=True)
        assert naive.is_active(project, encoding.schedule(sampler.best))


def test_a_state_refuses_an_array_of_the_wrong_kind():
    decoder = Decoder(Encoding(generate(5)).network)
    for wrong in (np.zeros(5, np.int32), np.zeros((5, 1), np.int64), np.zeros(10, np.int64)[::2]):
        with pytest.raises(TypeError, match="order"):
            decoder.order = wrong


@pytest.mark.skipif(not numba.config.BOUNDSCHECK, reason="runs in the pass with NUMBA_BOUNDSCHECK=1")
@pytest.mark.parametrize("index", [-1, 5])
def test_the_bounds_checks_reach_into_states(index):
    with pytest.raises(IndexError):
        Decoder(Encoding(generate(5)).network).decode([0, 1, 2, 3, index])


@pytest.mark.parametrize("longest", [10, 100])
@pytest.mark.parametrize("links", [0.2, 1.5])
def test_skips_miss_no_gap(longest, links):
    project = generate(1200, resource_strength=0, network_complexity=links, max_duration=longest)
    net = Encoding(project).network
    sampler, plain = Sampler(net, new_rng(0)), Decoder(net)
    plain.skips.used = False
    for _ in range(4):
        sample(sampler, 2, 2, -1)
        decoder = sampler.forward
        assert decoder.skips.used
        assert np.array_equal(decoder.decode(decoder.order), plain.decode(decoder.order))


@pytest.mark.parametrize("longest", [10, 100])
def test_a_decoding_gives_up_at_its_limit_and_leaves_nothing_behind(longest):
    net = Encoding(generate(60, resource_factor=1, resource_strength=0.1, max_duration=longest)).network
    decoder, order = Decoder(net), np.arange(net.size)
    starts = decoder.decode(order)
    decoder.limit = limit = decoder.makespan * 3 // 4
    decoder.decode(order)
    assert decoder.makespan == ENDLESS
    assert decoder.placements == 1 + np.argmax(starts + net.tail > limit)
    assert np.array_equal(decoder.decode(order), starts)
    assert decoder.placements == net.size
