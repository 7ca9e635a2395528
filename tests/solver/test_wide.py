"""The wider model through `solve`, against a brute force that shares no code with it."""

import math

import pytest
from cutset import Infeasible, is_active, solve
from cutset.common.conflict import only

from tests import brute

FEATURES = {"all": brute.ALL} | {name: frozenset({name}) for name in sorted(brute.ALL)}


def outcome(project, **options):
    try:
        return solve(project, **{"time_limit": math.inf, "workers": 1} | options)
    except Infeasible as proof:
        return proof


def with_every_demand(project, conflict):
    """The conflict's capacities, with all their users and not only those that they name."""
    widened = []
    for statement in conflict:
        if statement.kind == "capacity":
            users = [a.id for a in project.activities if statement.resource in a.needs]
            statement = type(statement)(statement, "capacity", users, statement.resource)
        widened.append(statement)
    return widened


def assert_minimal(project, proof):
    assert proof.minimal and brute.optimum(only(project, proof.conflict)) is None
    conflict = with_every_demand(project, proof.conflict)
    for k in range(len(conflict)):
        assert brute.optimum(only(project, conflict[:k] + conflict[k + 1 :])) is not None


@pytest.mark.parametrize("features", FEATURES)
def test_optimum_infeasibility_and_conflict_are_those_of_brute_force(features):
    for seed in range(600 if features == "all" else 100):
        project = brute.random_wide_project(seed, FEATURES[features])
        result, best = outcome(project, workers=1 + seed % 2), brute.optimum(project)
        if best is None:
            assert isinstance(result, Infeasible), seed
            assert_minimal(project, result)
        else:
            assert (result.status, result.makespan) == ("optimal", best), seed
            assert brute.feasible(project, result.starts) and is_active(project, result.starts), seed
