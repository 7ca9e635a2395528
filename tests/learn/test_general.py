"""The learning search and its helpers on the wider model, unaided, against brute force."""

from random import Random

import pytest
from cutset import Activity, Calendar, Link, Mode, Project
from cutset.kernel.decoder import Decoder
from cutset.kernel.general.calendars import Calendars
from cutset.kernel.general.energy import Energy
from cutset.kernel.general.network import Timed
from cutset.kernel.general.reading import problem_of
from cutset.learn.search import REFUTED, SOLVED, Search, run

from tests import brute


def network(project):
    """The general network, if it takes a search, with a function that makes its starts a schedule."""
    problem, unit = problem_of(project)
    problem = problem.with_useful_modes()
    modes, timed = problem.modes, Timed(problem.scarce())
    if not timed.possible:
        return None, None
    net, order = timed.network()
    ids, modes = [project.activities[k].id for k in order], modes and modes.take(order)

    def schedule(values):
        choice = values[net.size :] if net.modes else 0
        labels = (
            dict(zip(ids, modes.label[modes.first[:-1] + choice].tolist(), strict=True)) if modes else None
        )
        return {id: int(start) * unit for id, start in zip(ids, values, strict=False)}, labels

    return net, schedule


def descend(project):
    """Tighten the deadline until it is refuted. The least makespan, or None."""
    net, schedule = network(project)
    if net is None:
        return None
    search, best = Search(net, net.horizon), None
    search.bounds.limit, search.clause_limit = 2**60, 10
    while (outcome := run(search, 2**60, 2**60)) == SOLVED:
        assert brute.feasible(project, *schedule(search.starts()))
        best, search.deadline = (
            project.makespan(*schedule(search.starts())),
            net.makespan(search.starts()) - 1,
        )
    assert outcome == REFUTED
    return best


@pytest.mark.parametrize(
    "features",
    [brute.ALL, brute.CHOICES, brute.WIDEST, *({name} for name in sorted(brute.WIDEST))],
    ids=lambda f: "+".join(sorted(f)),
)
def test_it_finds_and_proves_the_brute_force_optimum(features):
    for seed in range(500 if len(features) > 1 else 60):
        project = brute.random_wide_project(
            seed, frozenset(features), 1 + seed % 4 if features & brute.CHOICES else None
        )
        assert descend(project) == brute.optimum(project), seed


def test_an_overload_never_refutes_the_optimum_and_often_less():
    refuted = 0
    for seed in range(700):
        project = brute.random_wide_project(seed)
        (net, schedule), best = network(project), brute.optimum(project)
        if best is not None:
            optimum = best // max(schedule([1] * net.size)[0].values())
            energy = Energy(net)
            assert not energy.overloaded(optimum), seed
            refuted += optimum > net.critical_path and energy.overloaded(optimum - 1)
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
                assert brute.feasible(project, *schedule(starts)) == (not decoder.excess), seed
                assert decoder.passes <= passes
                verdicts.add(not decoder.excess)
    assert verdicts == {False, True}


def test_a_mode_that_gains_a_working_minute_in_each_lap_is_refuted_at_once():
    days = {"days": Calendar([(t + 480, t + 1440) for t in range(0, 5 * 365 * 1440, 1440)])}
    pour = Activity("pour", modes=[Mode(60, {"crew": 2}), Mode(61, {"crew": 1})], calendar="days")
    within_an_hour = Link("pour", "pour", "SF", 0, 60, "days")
    net, _ = network(
        Project({"crew": 2}, [pour, Activity("dig", 5, {"crew": 1})], [within_an_hour], None, days)
    )
    search = Search(net, net.horizon)
    search.bounds.limit = 1000
    assert run(search, 1000, 1000) == SOLVED


def test_the_overload_checks_compare_two_calendars_once_for_all_resources(monkeypatch):
    crews = {f"crew {k}": 1 for k in range(30)}
    calendars = {"short": Calendar([(3, 5)]), "long": Calendar([(3, 7)])}
    activities = [Activity(name, 5, crews, calendar=name) for name in calendars]
    net, _ = network(Project(crews, activities, calendars=calendars))
    readings, worked = [], Calendars.worked
    monkeypatch.setattr(Calendars, "worked", lambda *given: readings.append(given) or worked(*given))
    energy = Energy(net)
    assert len(readings) == 4 and energy.overloaded(11) and not energy.overloaded(14)
