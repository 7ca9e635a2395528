import pytest
from cutset import Infeasible, verify
from cutset.verifier.cpsat import solve_cpsat

from tests import brute

pytest.importorskip("ortools")


@pytest.mark.parametrize(
    "features",
    [{"modes"}, {"budgets"}, brute.CHOICES, {"modes", "calendars"}, {"modes", "availability"}, brute.WIDEST],
    ids=lambda features: "+".join(sorted(features)),
)
def test_cpsat_agrees_with_brute_force(features):
    for seed in range(120 if features == brute.WIDEST else 25):
        project = brute.random_wide_project(seed, features)
        if (optimum := brute.optimum(project)) is None:
            with pytest.raises(Infeasible):
                solve_cpsat(project, workers=1)
        else:
            result = solve_cpsat(project, workers=1)
            assert (result.makespan, result.lower_bound) == (optimum, optimum), seed
            assert brute.feasible(project, result.starts, result.modes), seed


def test_claims_are_confirmed_and_refuted_with_modes():
    for seed in range(30):
        project = brute.random_wide_project(seed, brute.WIDEST)
        starts, modes = brute.best_with_modes(project)
        assert verify(project, starts, modes=modes, workers=1).verdict == "confirmed", seed
        if starts:
            optimum = project.makespan(starts, modes)
            refuted = verify(project, None, lower_bound=optimum + 1, workers=1)
            assert refuted.makespan == optimum and brute.feasible(project, refuted.starts, refuted.modes), (
                seed
            )
