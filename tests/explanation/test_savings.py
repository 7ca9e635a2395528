"""Where the solver is scripted, it is to reach the outcomes that a real one gives only by chance."""

import pytest
from cutset import Activity, Interrupted, Project
from cutset.explanation import Saving, explain

from tests.explanation.cases import optimum, random_project, result_of

PAIRS = Project(
    {"crew": 1, "van": 1}, [Activity(id, 2, {"crew" if id < "e" else "van": 1}) for id in "abcdef"]
)
BEST = {"a": 0, "b": 2, "c": 4, "d": 6, "e": 0, "f": 2}
SLOW = {**BEST, "d": 9}
TWO_CREWS = {**BEST, "c": 0, "d": 2}


@pytest.fixture
def script(monkeypatch):
    """Give `solve` its answers, as (starts, lower bound). Returns the time limits that it was called with."""

    def install(*answers, interrupt=False):
        pending, limits = list(answers), []

        def solve(project, *, time_limit, **_):
            limits.append(time_limit)
            result = result_of(project, *pending.pop(0))
            if interrupt and not pending:
                raise Interrupted(result)
            return result

        monkeypatch.setattr("cutset.solver.solve", solve)
        return limits

    return install


@pytest.mark.parametrize("seed", range(12))
def test_savings_against_brute_force(seed):
    project = random_project(seed, size=5)
    proved = explain(project, workers=1).savings
    guessed = explain(project, workers=1, method="scatter", schedules=1).savings
    for (resource, capacity), sure, unsure in zip(project.resources.items(), proved, guessed, strict=True):
        true = optimum(project) - optimum(
            Project({**project.resources, resource: capacity + 1}, project.activities)
        )
        assert sure == Saving(resource, capacity, true, true, true)
        assert unsure.at_least <= true <= unsure.at_most


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ((8, 4), "saves 4 (proved)"),
        ((7, 4), "saves 4 (only found; the true saving is 3 to 4)"),
        ((8, 3), "saves 4 (only found; the true saving is 4 to 5)"),
    ],
)
def test_proved_needs_both_solves(script, bounds, words):
    script((BEST, bounds[0]), (TWO_CREWS, bounds[1]), (BEST, 2))
    crew, van = explain(PAIRS).savings
    assert str(crew) == f"crew, 1 -> 2: {words}"
    assert van.periods == 0 and not van.proved


def test_a_bound_with_more_capacity_proves_the_plan_itself(script):
    script((BEST, 5), (TWO_CREWS, 4), (BEST, 8))
    explanation = explain(PAIRS)
    assert explanation.result.status == "optimal"
    assert [(saving.periods, saving.proved) for saving in explanation.savings] == [(4, True), (0, True)]


def test_a_better_search_is_not_credited_to_the_extra_unit(script):
    script((SLOW, 2), (TWO_CREWS, 2), (BEST, 2))
    explanation = explain(PAIRS)
    assert explanation.result.starts == BEST
    assert [saving.periods for saving in explanation.savings] == [4, 0]


def test_the_solves_share_the_time_limit(script):
    limits = script((BEST, 8), (TWO_CREWS, 4), (BEST, 8))  # each reports half a second
    explain(PAIRS, time_limit=4)
    assert limits == pytest.approx([2, 1.75, 3], abs=0.4)


def test_what_there_was_no_time_for_is_not_called_nothing(script):
    script((BEST, 8), (TWO_CREWS, 4))
    van = explain(PAIRS, time_limit=0.9).savings[1]
    assert str(van) == "van, 1 -> 2: not tried (it could save at most 6)"


def test_ctrl_c_keeps_what_is_known(script):
    script((BEST, 8), (TWO_CREWS, 3), interrupt=True)
    with pytest.raises(Interrupted) as caught:
        explain(PAIRS)
    assert caught.value.result.starts == BEST
    assert [(s.periods, s.proved) for s in caught.value.explanation.savings] == [(4, False), (None, False)]


def test_a_resource_with_room_for_all_needs_no_solve(script):
    limits = script((BEST, 7), (TWO_CREWS, 4))
    van = explain(Project({"crew": 1, "van": 2}, PAIRS.activities)).savings[1]
    assert van == Saving("van", 2, 0, 0, 0) and len(limits) == 2
