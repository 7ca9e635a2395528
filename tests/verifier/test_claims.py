import os
import signal
import sys
import threading
import time

import pytest
from cutset import Activity, InfeasibleSchedule, Project, check
from cutset.verifier import Verdict, require_ortools, verify
from cutset.verifier.fallback import one_at_a_time
from cutset.verifier.model import IntervalModel

from tests.verifier.cases import HARD_CLAIM, TANK_BEST, TANK_SLOW, awkward, best_by_enumeration, hard, tank

pytest.importorskip("ortools")


def test_a_true_claim_is_confirmed():
    verification = verify(tank(), TANK_BEST, workers=1)
    assert verification.verdict == "confirmed"
    assert (verification.lower_bound, verification.starts, verification.makespan) == (7, None, None)


def test_an_infeasible_schedule_is_rejected():
    with pytest.raises(InfeasibleSchedule, match="'crew' is overloaded") as caught:
        verify(tank(), {"dig": 0, "fence": 0, "lift": 4}, workers=1)
    assert [violation.kind for violation in caught.value.violations] == ["resource"]


def test_a_schedule_falsely_marked_optimal_is_refuted_with_a_better_one():
    verification = verify(tank(), TANK_SLOW, workers=1)
    assert verification.verdict is Verdict.REFUTED
    assert check(tank(), verification.starts) == []
    assert verification.makespan == tank().makespan(verification.starts) == 7


def test_a_hard_claim_is_left_undecided():
    verification = verify(
        hard(), one_at_a_time(hard()).starts, lower_bound=HARD_CLAIM, time_limit=0.3, workers=1
    )
    assert (verification.verdict, verification.starts) == ("undecided", None)


def test_no_time_is_no_confirmation_of_a_false_claim():
    project = hard()
    assert verify(project, one_at_a_time(project).starts, time_limit=0, workers=1).verdict == "undecided"


def test_an_interrupt_gives_no_verdict_and_leaves_nothing_running():
    def searching():
        return any(thread.name == "cutset-cpsat" for thread in threading.enumerate())

    def interrupt():
        while not searching():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        verify(hard(), one_at_a_time(hard()).starts, lower_bound=HARD_CLAIM, time_limit=600, workers=1)
    for thread in threading.enumerate():
        if thread.name == "cutset-cpsat":
            thread.join(30)
    assert not searching()


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (-1, "confirmed"),
        (0, "confirmed"),
        (1, "confirmed"),
        (7, "confirmed"),
        (8, "refuted"),
        (50, "refuted"),
    ],
)
def test_a_lower_bound_is_true_up_to_the_optimum(claim, verdict):
    verification = verify(tank(), TANK_SLOW, lower_bound=claim, workers=1)
    assert verification.verdict == verdict
    if verdict == "refuted":
        assert tank().makespan(verification.starts) < claim


@pytest.mark.parametrize("seed", range(30))
def test_verdicts_turn_exactly_at_the_enumerated_optimum(seed):
    project = awkward(seed)
    best = best_by_enumeration(project)
    late = {id: start + 1 for id, start in best.items()}
    assert verify(project, best, workers=1).verdict == "confirmed"
    refutation = verify(project, late, workers=1)
    assert (refutation.verdict, refutation.makespan) == ("refuted", project.makespan(best))


def test_the_last_activity_is_not_trusted_to_be_a_sink():
    project = Project({}, [Activity("long", 9), Activity("short", 1), Activity("end", 0, after=["short"])])
    assert verify(project, {"long": 0, "short": 0, "end": 1}, workers=1).verdict == "confirmed"


def test_numbers_at_the_limit_are_exact():
    big, units = 3 * 10**11 + 1, 10**12
    project = Project(
        {"r": units},
        [
            Activity("a", big, {"r": units // 2 + 1}),
            Activity("b", big + 2, {"r": units // 2}),
            Activity("c", big + 4, {"r": units // 2 - 1}),
        ],
    )
    best = {"a": 0, "b": big, "c": 0}
    assert verify(project, best, workers=1).verdict == "confirmed"
    assert verify(project, best | {"b": big + 1}, workers=1).makespan == 2 * big + 2


def test_starts_beyond_64_bits_are_refuted_without_overflow():
    late = {id: start + 10**30 for id, start in TANK_BEST.items()}
    assert verify(tank(), late, workers=1).makespan == 7


def test_a_schedule_from_cpsat_is_not_believed_unchecked(monkeypatch):
    monkeypatch.setattr(IntervalModel, "_add_resources", lambda self: None)
    with pytest.raises(RuntimeError, match="fails its check"):
        verify(tank(), TANK_BEST, workers=1)


@pytest.mark.parametrize(
    "arguments", [{"lower_bound": 6.5}, {"time_limit": -1}, {"time_limit": float("nan")}, {"workers": 0}]
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        verify(tank(), TANK_BEST, **arguments)


def test_without_ortools_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    with pytest.raises(ImportError, match="pip install ortools"):
        require_ortools()
