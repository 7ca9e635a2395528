import runpy
from pathlib import Path

import pytest

from .helpers import queue, write_projects

image = pytest.importorskip("matplotlib.image")
paper = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "paper.py"))


@pytest.fixture
def folder(tmp_path):
    for name in ("j30", "j60"):
        write_projects(tmp_path / name, {f"{name}a.json": queue(2, 3), "unlisted.json": queue(1)})
        (tmp_path / f"paper-{name}.txt").write_text(f"{name}a.json\n")
    return tmp_path


def repeat(folder, j60_bounds):
    (folder / "bounds.csv").write_text(f"instance,lower_bound,upper_bound\nj30a,5,5\nj60a,{j60_bounds}\n")
    return paper["main"]([str(folder), "--schedules", "10", "--output", str(folder / "plots")])


def test_one_command_solves_the_listed_instances_and_draws_both_plots(folder, capsys):
    assert repeat(folder, "4,5") == 0
    assert capsys.readouterr().out.count(": 1 instance\n") == 2
    for name in ("paper-j30.png", "paper-j60.png"):
        assert image.imread(folder / "plots" / name).std() > 0


def test_a_result_that_contradicts_the_bounds_is_not_drawn(folder):
    assert repeat(folder, "6,7") == 1
    assert not (folder / "plots" / "paper-j60.png").exists()
