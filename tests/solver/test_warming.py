"""`cutset compile` leaves no kernel for a later solve to compile."""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import cutset

RECORD = """
import json
from cutset.kernel.jit import loading
from cutset.solver.warming import compile_everything

def recording(source, *rest):
    loaded.append(f"{source.__module__}.{source.__name__}")
    return load(source, *rest)

loaded, load, loading._load = [], loading._load, recording
compile_everything()
print(json.dumps(loaded))
"""
# How many forms a kernel's state can have, by the first of these that its name begins with.
FORMS = {
    "bnb.energy": 1,
    "bnb": 2,
    "kernel.general.settling": 2,
    "kernel.general": 1,
    "learn.sums": 1,
    "scatter.cutout": 2,
    "": 4,
}


def test_every_kernel_is_reached_in_every_form():
    root, wanted = Path(cutset.__file__).parent, {}
    for path in root.rglob("*.py"):
        module = ".".join(path.relative_to(root).with_suffix("").parts)
        for name in re.findall(r"^@kernel\ndef (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
            wanted[f"cutset.{module}.{name}"] = next(
                n for start, n in FORMS.items() if module.startswith(start)
            )
    loaded = subprocess.run([sys.executable, "-c", RECORD], capture_output=True, text=True, check=True).stdout
    assert Counter(json.loads(loaded)) == wanted
