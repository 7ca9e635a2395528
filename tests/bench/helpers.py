"""Small projects whose answers are known by construction, and ways to run and watch a benchmark."""

import csv
import json
import subprocess
import sys
import time

from cutset import Activity, Project
from cutset.common.generator import generate
from cutset.formats import write_project

COMMAND = [sys.executable, "-m", "cutset"]


def queue(*durations):
    """One crane does everything, so the optimum is the sum and the critical path is the maximum."""
    return Project({"crane": 1}, [Activity(f"t{k}", d, {"crane": 1}) for k, d in enumerate(durations)])


def hard(seed):
    """Too large and too tight for any solver to prove in a test's time."""
    return generate(120, resource_factor=1.0, resource_strength=0.1, seed=seed)


def write_projects(folder, projects):
    folder.mkdir(parents=True, exist_ok=True)
    for name, project in projects.items():
        write_project(project, folder / name)
    return folder


def write_json(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(data))


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return [row[name] for row in table(path)]


def finished_lines(path):
    lines = path.read_bytes().splitlines(keepends=True)[1:] if path.exists() else []
    return [line for line in lines if line.endswith(b"\n")]


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes, **options)


def wait_for(condition, process=None):
    """The deadline only ends a test that would hang."""
    deadline = time.monotonic() + 600
    while not (value := condition()):
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return value
