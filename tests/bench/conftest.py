from types import SimpleNamespace

import pytest
from cutset.cli import main

from .helpers import queue, write_projects


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test sees the user's cache, and none can reach PSPLIB: the address set here is not one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("cutset.bench.cache.user_cache_path", lambda _: tmp_path / "cache")
    monkeypatch.delenv("CUTSET_CACHE_DIR", raising=False)
    monkeypatch.setenv("CUTSET_PSPLIB_URL", "unset")
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def cutset(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def folder(tmp_path):
    """Optima of 5, 10 and 8, over critical paths of 4, 5 and 8."""
    projects = {"p1.json": queue(4, 1), "p2.json": queue(5, 5), "p10.json": queue(8)}
    return write_projects(tmp_path / "small", projects)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "results.csv"
