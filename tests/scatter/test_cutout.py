from random import Random

import numpy as np
import pytest
from cutset import check, generate
from cutset.kernel.decoder import Decoder
from cutset.kernel.network import Links, Network
from cutset.kernel.rng import new_rng
from cutset.scatter.cutout import Cutout
from cutset.scatter.reference import ReferenceSet
from cutset.scatter.window import FREE

from tests import naive
from tests.scatter.test_windows import following, sampled


def projects():
    for seed in range(30):
        project = naive.random_project(seed, 25)
        yield naive.with_odd_times(project, seed) if seed % 2 else project
    for resources, longest in ((4, 10), (4, 3000), (30, 10)):
        yield generate(150, resources=resources, resource_strength=0.1, max_duration=longest)
    yield generate(1100, resource_strength=0.05, network_complexity=0.3)


def opened(leads):
    """Windows of all widths, one after another on the same cutout."""
    for seed, project in enumerate(projects()):
        encoding, run = sampled(project)
        cutout, random = Cutout(following(run), new_rng(seed)), Random(seed)
        for _ in range(8):
            begin = random.randint(0, run.upper)
            if cutout.open(begin, random.randint(begin, run.upper), random.choice(leads)):
                yield project, encoding, run, cutout


def links_of(net, first, other, lag):
    return sorted((j, other[k], lag[k]) for j in range(net.size) for k in range(first[j], first[j + 1]))


def contents(net):
    columns = net.duration, net.release, net.cooldown, net.demand, net.need, net.head, net.tail
    return (
        [column[: net.size].tolist() for column in columns],
        net.ancestors[: net.size, : (net.size + 63) // 64].tolist(),
        links_of(net, net.first_before, net.before, net.lag_before),
        links_of(net, net.first_after, net.after, net.lag_after),
        net.critical_path,
    )


def test_a_used_cutout_holds_the_network_that_would_be_built_afresh():
    sizes = []
    for _, _, run, cutout in opened([0, 3]):
        net, free, (source, target, lag) = cutout.net, cutout.window.role == FREE, run.net.links
        kept = free[source] & free[target]
        links = Links(cutout.number[source[kept]], cutout.number[target[kept]], lag[kept])
        times = (column[: net.size].copy() for column in (net.duration, net.release, net.cooldown))
        fresh = Network(*times, links, run.net.capacity, run.net.demand[cutout.number >= 0])
        assert contents(net) == contents(fresh)
        assert contents(cutout.mirror) == contents(fresh.mirror)
        assert np.allclose(cutout.scatter.forward.weight[: net.size], ReferenceSet(fresh, 4).weight)
        sizes.append(net.size)
    assert len(sizes) > 100 and min(sizes) < 4 and max(sizes) > 128


def test_times_that_fit_the_window_keep_its_links_and_resources():
    fitting = 0
    for _, _, run, cutout in opened([0]):
        net, window, merged = run.net, cutout.window, cutout.solve(200, run.budget)
        if cutout.scatter.makespan <= window.due - window.begin:
            fitting, free, (source, target, lag) = fitting + 1, window.role == FREE, net.links
            starts = window.start + free * cutout.scatter.best[cutout.number]
            finishes = starts + net.duration
            assert (merged >= starts).all() and (starts >= np.maximum(net.release, window.begin))[free].all()
            assert (finishes[source] + lag <= starts[target])[free[source] | free[target]].all()
            for time in starts[(window.begin <= starts) & (starts < window.due)]:
                assert (net.demand[(starts <= time) & (time < finishes)].sum(axis=0) <= net.capacity).all()
    assert fitting > 20


def test_a_window_that_overruns_still_gives_a_list_in_the_order_of_the_links():
    overruns = 0
    for project, encoding, run, cutout in opened([0, 5, 50]):
        merged, links = cutout.solve(30, run.budget), run.net.links
        assert 0 < cutout.scatter.placements <= 30 * cutout.net.size
        assert (merged[links.source] <= merged[links.target]).all()
        assert check(project, encoding.schedule(Decoder(run.net).left_justify(merged))) == []
        overruns += cutout.scatter.makespan > cutout.window.due - cutout.window.begin
    assert overruns > 20


@pytest.mark.parametrize("seed", range(20))
def test_a_window_over_a_whole_small_project_reaches_its_optimum(seed):
    project = naive.random_project(seed)
    encoding, run = sampled(project)
    cutout = Cutout(following(run), new_rng(seed))
    cutout.open(run.upper // 2, run.upper, 0)
    assert cutout.open(0, run.upper + 1, 0) == run.net.size
    assert project.makespan(encoding.schedule(cutout.solve(2000, run.budget))) == naive.optimum(project)
