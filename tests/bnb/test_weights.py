from itertools import combinations

import numpy as np
import pytest
from cutset import Activity, Project, Reachability
from cutset.bnb.tree import Tree
from cutset.kernel.encoding import Encoding

from tests import naive


def feasible_sets(project, ids):
    paths = Reachability(project)
    for count in range(1, len(ids) + 1):
        for chosen in combinations(ids, count):
            fit = all(
                sum(project.activity(id).needs.get(r, 0) for id in chosen) <= capacity
                for r, capacity in project.resources.items()
            )
            if fit and not any(paths[i, j] for i in chosen for j in chosen):
                yield chosen


@pytest.mark.parametrize("amount", [1, 10**9])
def test_no_set_that_can_run_together_outweighs_the_scale(amount):
    for seed in range(150):
        project = naive.rescaled(naive.random_project(seed), amount=amount)
        encoding = Encoding(project)
        tree = Tree(encoding.network)
        tree.fit_weights(0)
        row = {id: tree.plan.number[tree.plan.place[j]] for id, j in encoding.number.items()}
        for chosen in feasible_sets(project, [a.id for a in project.activities if a.duration]):
            total = tree.weights.weight[[row[id] for id in chosen]].sum(axis=0)
            assert np.all(total <= tree.weights.scale), seed
        assert tree.weights.bound * encoding.unit <= naive.optimum(naive.random_project(seed)), seed


def test_the_lp_sees_what_resources_and_cliques_do_not():
    """Any two of the six fit, but no three: 60 periods of work take 30, where the resource says 22."""
    project = Project({"crew": 11}, [Activity(str(k), 9 + k % 2 * 2, {"crew": 4}) for k in range(6)])
    tree = Tree(Encoding(project).network)
    assert tree.weights.bound == 22
    tree.fit_weights(0)
    assert tree.weights.bound == 30
