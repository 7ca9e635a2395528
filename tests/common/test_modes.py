import pickle
from random import Random

import pytest
from cutset import Activity, InvalidProject, Mode, Project, Result, check
from cutset.common.conflict import only, statement
from cutset.common.project import checked, horizon, modes_of, with_modes

from tests import brute


def site(cash=8):
    strip = Activity("strip", modes=[Mode(4, {"crew": 1}), Mode(2, {"crew": 2, "cash": 5}, "fast")])
    return Project({"crew": 4}, [Activity("pour", 3, {"crew": 3, "cash": 4}), strip], budgets={"cash": cash})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Mode(-1), "a mode's duration is negative"),
        (lambda: Mode(1, {"r": 0.5}), "a mode's demand for 'r' is fractional"),
        (lambda: Mode(1, {}, 3), "name must be a string"),
        (lambda: Activity("a"), "the duration must be a whole number"),
        (lambda: Activity("a", modes=[]), "the duration must be a whole number"),
        (lambda: Activity("a", modes=Mode(1)), "a list of Mode objects"),
        (lambda: Activity("a", modes=[(1, {})]), "a list of Mode objects"),
        (lambda: Activity("a", 2, modes=[Mode(1)]), "belong in those"),
        (lambda: Activity("a", needs={"r": 1}, modes=[Mode(1)]), "belong in those"),
        (lambda: Activity("a", modes=[Mode(1)] * 1001), "1,001 modes; the limit is 1,000"),
        (lambda: Project({}, [Activity("a", modes=[Mode(1), Mode(1, {"r": 1})])]), "unknown resource 'r'"),
        (lambda: Project({"r": 1}, [Activity("a", 1)], budgets={"r": 1}), "both a resource and a budget"),
        (lambda: site(-1), "the budget 'cash' is negative"),
    ],
)
def test_a_malformed_statement_is_refused(build, message):
    with pytest.raises(InvalidProject, match=message):
        build()


def test_a_choice_makes_a_plain_project():
    project = site()
    chosen = with_modes(project, {"strip": 1})
    expected = [Activity("pour", 3, {"crew": 3}), Activity("strip", 2, {"crew": 2})]
    assert checked(chosen) == Project({"crew": 4}, expected)
    assert chosen.plain and not project.plain and project == site()
    assert modes_of(expected[0]) == (Mode(3, {"crew": 3}),)
    assert (horizon(project), project.finish("strip", 1), project.finish("strip", 1, 1)) == (7, 5, 3)


def test_a_mode_that_was_changed_afterwards_is_checked_afresh():
    project = site()
    assert checked(project) is project
    project.activity("strip").modes[0].needs["crew"] = -1
    with pytest.raises(InvalidProject, match="negative"):
        checked(project)


def test_a_result_from_before_modes_has_none():
    result = Result(project=site(), starts={}, makespan=0, lower_bound=0)
    del vars(result)["modes"]
    assert pickle.loads(pickle.dumps(result)).modes == {}


def test_an_overspent_budget_is_named():
    (violation,) = check(site(), {"pour": 0, "strip": 3}, modes={"strip": 1})
    assert (violation.kind, violation.resource, violation.amount) == ("budget", "cash", 1)
    assert str(violation) == "budget 'cash' is overspent by 1: 'pour', 'strip' need 9, and the total is 8"


@pytest.mark.parametrize("modes", [{"strip": 2}, {"strip": -1}, {"strip": "1"}, {"strip": True}, {"pour": 1}])
def test_a_mode_that_does_not_exist_is_a_violation(modes):
    assert [v.kind for v in check(site(), {"pour": 0, "strip": 0}, modes)] == ["mode"]


def test_a_mode_of_an_unknown_activity_is_a_violation():
    assert [v.kind for v in check(site(), {"pour": 0, "strip": 0}, {"paint": 0})] == ["unknown"]


@pytest.mark.parametrize("features", [brute.CHOICES, brute.WIDEST])
def test_the_checker_agrees_with_brute_force(features):
    verdicts = []
    for seed in range(120):
        project, random = brute.random_wide_project(seed, features), Random(seed)
        starts = brute.best_schedule(project) or {a.id: random.randint(0, 9) for a in project.activities}
        for modes in brute.choices(project):
            verdicts.append(brute.feasible(project, starts, modes))
            assert verdicts[-1] == (not check(project, starts, modes)), seed
    assert 100 < sum(verdicts) < len(verdicts) - 100


def test_statements_give_the_range_of_the_modes():
    project, ids = site(3), ["pour", "strip"]
    budget, crew = statement(project, "budget", ids, "cash"), statement(project, "capacity", ids, "crew")
    assert budget == "pour and strip need 4 and 0 or 5 of the budget 'cash', which is 3"
    assert crew == "pour (3) and strip (2 or 4) need 3 and 1 or 2 of crew, which has 4"
    assert brute.optimum(only(project, [budget])) is None
    assert brute.optimum(only(project, [crew])) == 4
    assert brute.optimum(only(project, [statement(project, "budget", ["strip"], "cash")])) == 4
