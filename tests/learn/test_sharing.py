"""Searches that trade clauses at every restart, against brute force and the tree."""

import pytest
from cutset import solve
from cutset.kernel.budget import Budget, Limits
from cutset.kernel.encoding import Encoding, Impossible
from cutset.kernel.jit import Stopwatch
from cutset.kernel.run import Run
from cutset.kernel.side import Side
from cutset.learn import search, sharing
from cutset.learn.engine import LearningEngine

from tests import brute, naive


@pytest.fixture(autouse=True)
def received(monkeypatch):
    monkeypatch.setattr(search.Search, "vary", hasty)
    monkeypatch.setattr(sharing, "SHARED_GLUE", 100)
    counts, swap = [], sharing.Exchange.swap

    def counted(self, rank, mail):
        before = mail.received
        swap(self, rank, mail)
        counts.append(mail.received - before)

    monkeypatch.setattr(sharing.Exchange, "swap", counted)
    return counts


def hasty(search, rank):
    search.next_restart = search.restart_unit = 1 + rank


def together(project):
    """Three engines take short turns, with no other help. The optimum, or None."""
    try:
        encoding = Encoding(project)
    except Impossible:
        return None
    run, exchange = Run(encoding.network, Budget(Limits(), encoding.network, Stopwatch())), sharing.Exchange()
    engines = [LearningEngine(Side(run, False), False, exchange, rank) for rank in range(3)]
    while not run.over:
        engines.append(engines.pop(0))
        run.turn(engines[0], 200)
    return None if run.best is None else run.upper * encoding.unit


def test_textbook_projects(received):
    for seed in range(30):
        project = naive.hard_project(seed, 13)
        assert together(project) == solve(project, "bnb", nodes=10**9, workers=1).lower_bound, seed
    assert sum(received) > 10_000


def test_the_wider_model(received):
    for seed in range(300):
        project = brute.random_wide_project(seed, *((brute.WIDEST, 4) if seed % 2 else (brute.ALL,)))
        assert together(project) == brute.optimum(project), seed
    assert sum(received) > 300


def test_clauses_never_reach_a_search_with_other_variables():
    net, exchange = Encoding(naive.hard_project(0, 8)).network, sharing.Exchange()
    layouts = [exchange.join(rank, deadline) for rank, deadline in enumerate((900, 800, 300))]
    assert layouts == [900, 900, 300]
    mails = [search.Search(net, deadline).mail for deadline in layouts]
    exchange.swap(0, mails[0])
    mails[0].sent = 5
    for rank, mail in enumerate(mails):
        exchange.swap(rank, mail)
    assert [mail.received for mail in mails] == [0, 5, 0]
