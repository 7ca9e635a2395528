import subprocess
import sys

import pytest

pytest.importorskip("ortools")

SCRIPT = """
import sys
for name in ("numba", "cutset.bnb", "cutset.scatter", "cutset.learn"):
    sys.modules[name] = None
from cutset import Activity, Project
from cutset.verifier import verify
project = Project({"r": 1}, [Activity("a", 2, {"r": 1}), Activity("b", 3, {"r": 1})])
print(verify(project, {"a": 0, "b": 2}, workers=1).verdict)
"""


def test_the_verifier_works_with_our_solvers_taken_away():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert run.stdout == "confirmed\n", run.stderr
