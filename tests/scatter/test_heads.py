from random import Random

import numpy as np
import pytest
from cutset.kernel.decoder import Decoder
from cutset.kernel.encoding import Encoding
from cutset.kernel.jit import kernel
from cutset.kernel.rng import new_rng
from cutset.scatter.heads import inherit
from cutset.scatter.search import NOTHING, Scatter, evolve

from tests import naive
from tests.kernel.test_kernels import FORMS, random_list


@kernel
def take_head(members):
    return inherit(members)


@pytest.mark.parametrize("form", FORMS)
def test_a_kept_head_changes_no_start_and_still_counts(form):
    saved = 0
    for seed in range(80):
        project, random = FORMS[form](naive.random_project(seed, 30), seed), Random(seed)
        encoding = Encoding(project)
        net = encoding.network
        scatter = Scatter(net, 40, new_rng(seed))
        scatter.forward.size = scatter.backward.size = 36
        scatter.fresh = 100
        evolve(scatter, 200 * net.size, 200 * net.size, -1, NOTHING)
        members, decoder = scatter.forward, scatter.forward.decoder
        for _ in range(5):
            head = members.order[random.randrange(members.count), : random.randrange(net.size)].tolist()
            rest = [j for j in map(encoding.number.get, random_list(project, random)) if j not in head]
            decoder.order[:] = order = head + rest
            take_head(members)
            kept = decoder.kept
            assert kept >= min(len(head), net.size * 7 // 8)
            assert np.array_equal(decoder.decode(order), Decoder(net).decode(order)), seed
            assert decoder.placements == net.size
            saved += kept
    assert saved
