"""What `solve` proves of a plan's project must hold for the plan."""

import random
from datetime import date, timedelta
from itertools import product

import cutset
import pytest
from cutset.formats import result_to_dict
from cutset.formats.plan import translation_of
from cutset.solver.plans import PlanRun

from tests.formats.levelling import MONDAY, answer, project_of, solved

# The link is given to a, which is first with resources ignored. But the crew makes b the better one.
GUESSED = (
    "id,duration,predecessors,parent,deadline,crew / capacity,,,,,1 / s / a,1,,s,,1 / b,1,w,s / w,1"
    " / z,5,,,5,1 / x,6,sSS,,{}"
)


def test_a_guessed_link_proves_no_bound():
    project = project_of(GUESSED.format(""))
    result = solved(project)
    assert (result.status, result.makespan) == ("feasible", 11)
    assert max(progress.lower_bound for progress in result.history) == result.lower_bound <= 7
    assert cutset.verify(project, result.starts).verdict == "undecided"


def test_a_guessed_link_proves_no_infeasibility():
    project = project_of(GUESSED.format(7))
    with pytest.raises(cutset.NoSchedule):
        solved(project)
    assert cutset.verify(project, None).verdict == "undecided"


@pytest.mark.parametrize("link", ["a", ""])
def test_a_link_that_is_forced_or_costs_nothing_is_proved(link):
    found = answer(f"id,duration,predecessors,parent / s / a,1,,s / b,1,{link},s / x,6,sSS+2")
    assert (found["status"], found["makespan"]) == ("optimal", 8)


def test_the_least_allowance_is_added_to_every_deadline():
    text = "id,duration,predecessors,deadline,crew / capacity,,,,1 / a,3,,2027-03-03,1 / b,2,,2027-03-02,1"
    text += " / c,1,,,1 / d,9,c"
    with pytest.raises(cutset.Infeasible):
        answer(text, start_date=MONDAY)
    found = answer(text, start_date=MONDAY, allow_late=True)
    assert (found["status"], found["working_days"]) == ("optimal", 15)
    assert found["late"] == [
        {"id": "a", "name": "", "deadline": "2027-03-03", "finish": "2027-03-05", "working_days": 2}
    ]
    assert "an allowance of 2 days, the least that works" in found["notes"][-1]
    assert answer("id,duration,deadline / a,1,2", allow_late=True)["late"] == []


def test_a_conflict_is_told_in_names_dates_and_units():
    text = "id,name,duration,Must Start On,Owner / 1,Audit,4h,2027-03-02,Ana[50%] / 2,Demo,2d,2027-03-02,Ana"
    with pytest.raises(cutset.Infeasible) as caught:
        cutset.solve(project_of(text, start_date=MONDAY, capacities={"*": 1}), workers=1)
    assert "Audit (1) (4 hours) must start on 2027-03-02" in str(caught.value)
    assert "need 0.5 and 1 of Ana, which has 1" in str(caught.value)


def test_a_schedule_past_the_known_breaks_is_never_returned():
    project = project_of("id,duration,Owner / a,2,Ana / b,1", start_date=MONDAY, away={"Ana": "2027-03-02"})
    reach = translation_of(project).timeline.reach

    def poor_at_first(asked, **_):
        if asked.activity("b").deadline == reach:
            return solved(asked)
        return cutset.Result(project=asked, starts={"a": 0, "b": reach}, makespan=reach + 1, lower_bound=0)

    limits = {"time_limit": 0, "schedules": None, "nodes": None}
    result = PlanRun(poor_at_first, translation_of(project), limits, None, None).result(project, None)
    assert (result.makespan, result.project) == (3, project)


HORIZON = 12
DAYS = [day for k in range(30) if (day := date(2027, 3, 1) + timedelta(k)).weekday() < 5]


def shortest(durations, crew, links, away):
    """By trying every start, in working days. The summary s holds a and b."""

    def finish(id, start):
        off = away if id in crew else None
        return (
            None
            if start == off
            else start + durations[id] + (off is not None and start < off < start + durations[id])
        )

    best = None
    spans = [[(s, f) for s in range(HORIZON) if (f := finish(id, s)) and f <= HORIZON] for id in durations]
    for choice in product(*spans):
        at = dict(zip(durations, choice, strict=True))
        at["s"] = min(at["a"][0], at["b"][0]), max(at["a"][1], at["b"][1])
        linked = all(at[b][kind[1] == "F"] >= at[a][kind[0] == "F"] + lag for a, b, kind, lag in links)
        if linked and all(at[a][1] <= at[b][0] or at[b][1] <= at[a][0] for a in crew for b in crew if a < b):
            best = min(best or HORIZON, max(end for _, end in choice))
    return best


@pytest.mark.parametrize("seed", range(40))
def test_against_every_schedule_of_the_plan(seed):
    rng = random.Random(seed)
    durations = {id: rng.randint(1, 2) for id in "abxy"}
    crew, away = sorted(rng.sample("abxy", 3)), rng.randrange(4)
    pairs = rng.sample([("x", "s"), ("s", "y"), ("a", "b"), ("x", "a"), ("b", "y")], 3)
    links = [(a, b, rng.choice(["FS", "SS", "FF", "SF"]), rng.randint(-1, 1)) for a, b in pairs]
    rows = ["id,duration,predecessors,parent,Owner"]
    for id in "sabxy":
        cited = ";".join(f"{a}{kind}{lag:+}" for a, b, kind, lag in links if b == id)
        rows.append(f"{id},{durations.get(id, '')},{cited},{'s' * (id in 'ab')},{'Ana' * (id in crew)}")
    project = project_of(" / ".join(rows), start_date=MONDAY, capacities={"*": 1}, away={"Ana": DAYS[away]})
    result = solved(project)
    found = translation_of(project).timings(result.starts)
    at = {id: (DAYS.index(t.first_day), DAYS.index(t.last_day) + 1) for id, t in found.items()}
    assert all(at[b][kind[1] == "F"] >= at[a][kind[0] == "F"] + lag for a, b, kind, lag in links)
    bound = translation_of(project).timeline.working_days(result.lower_bound)
    assert bound <= shortest(durations, crew, links, away) <= result_to_dict(result)["working_days"]
