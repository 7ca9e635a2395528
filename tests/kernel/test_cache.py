"""Compiling and the cache, seen from processes of their own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import cutset
import numba
import pytest

pytestmark = pytest.mark.skipif(
    bool(numba.config.BOUNDSCHECK), reason="runs in the pass without bounds checks"
)

SETUP = """
import logging, os, sys, threading, time, cutset
from cutset.kernel.jit import loading
from cutset.kernel.encoding import Encoding
logging.basicConfig(level=logging.INFO)
def ancestors():
    project = cutset.Project({}, [cutset.Activity("a", 1), cutset.Activity("b", 1, after=["a"])])
    return Encoding(project).network.ancestors[1, 0]
"""
PROBE = SETUP + "print(ancestors())"
UPGRADE = """
import pathlib
callee = pathlib.Path(cutset.__file__).parent / "kernel" / "jit" / "bits.py"
callee.write_text(callee.read_text().replace("|= 1 << (member & 63)", "|= 2 << (member & 63)"))
"""


@pytest.fixture
def package(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(cutset.__file__).parent, tmp_path / "cutset", ignore=ignored)


def start(package, script, cache=None, **settings):
    settings |= {
        "CUTSET_CACHE_DIR": str(cache or package.parent / "cache"),
        "PYTHONPATH": str(package.parent),
    }
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(
        [sys.executable, "-B", "-c", script], env=os.environ | settings, text=True, **pipes
    )


def finish(process):
    """What it printed, and whether it compiled."""
    out, err = process.communicate(timeout=600)
    assert process.returncode == 0, err
    return out.strip(), "Compiling" in err


def test_an_upgrade_under_a_running_process_leaves_nothing_stale(package):
    assert finish(start(package, SETUP + UPGRADE + "print(ancestors())")) == ("1", True)
    assert finish(start(package, PROBE)) == ("2", True)
    assert finish(start(package, PROBE)) == ("2", False)


def test_a_changed_constant_or_layout_gets_another_name(monkeypatch):
    from cutset.kernel import profile, sampling
    from cutset.kernel.jit import Form, cache, scalar

    def name(form=Form.NARROW):
        return cache.name_of(sampling._sample.__wrapped__, sampling.Sampler._types[form], 2)

    names = [name(), name(Form.PLAIN)]
    monkeypatch.setattr(profile, "LANES", 16)  # in a callee's callee, in another file
    names.append(name())
    monkeypatch.setattr(profile.Steps, "more", scalar(), raising=False)
    assert len({*names, name()}) == 4


def test_a_damaged_file_is_compiled_again(package):
    finish(start(package, PROBE))
    (file,) = (package.parent / "cache" / "kernels").iterdir()
    whole = file.read_bytes()
    for damaged in (whole[: len(whole) // 2], whole[:200] + bytes(100) + whole[300:]):
        file.write_bytes(damaged)
        assert finish(start(package, PROBE)) == ("1", True)
    assert finish(start(package, PROBE)) == ("1", False)


def test_no_cache_is_needed_and_numbas_switch_does_no_harm(package):
    (package / "__pycache__").write_text("a file, so that not even root can make a folder here")
    assert finish(start(package, PROBE, package / "__pycache__", NUMBA_DISABLE_JIT="1")) == ("1", True)


def test_a_folder_that_fails_only_when_the_kernel_is_written(package):
    full = "import pathlib\ndef full(*_): raise OSError(28, 'No space')\npathlib.Path.write_bytes = full\n"
    assert finish(start(package, full + PROBE)) == ("1", True)


SLOW_COMPILER = """
began, go_on, compile_kernel = threading.Event(), threading.Event(), loading.compile_kernel
def slowly(*arguments):
    began.set()
    go_on.wait(WAIT)
    return compile_kernel(*arguments)
loading.compile_kernel = slowly
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_that_is_forked_while_a_thread_compiles_can_compile(package):
    script = f"""{SETUP}\nWAIT = 0.5{SLOW_COMPILER}
threading.Thread(target=ancestors).start()
began.wait()
if child := os.fork():
    sys.exit(os.waitpid(child, 0)[1])
wide = cutset.generate(9, resources=40, resource_factor=1, resource_strength=0)
print(ancestors(), Encoding(wide).network.narrow, flush=True)
os._exit(0)
"""
    assert finish(start(package, script))[0] == "1 False"


def test_one_threads_compiling_neither_stops_anothers_clock_nor_its_loading(package):
    finish(start(package, PROBE))
    script = f"""{SETUP}\nWAIT = 300{SLOW_COMPILER}
from cutset.kernel.jit import Stopwatch
def compile_another_form():
    with waiting.timing():
        Encoding(cutset.generate(9, resources=40, resource_factor=1, resource_strength=0))
waiting = Stopwatch()
thread = threading.Thread(target=compile_another_form)
thread.start()
began.wait()
with Stopwatch().timing() as watch:
    before = watch.seconds, waiting.seconds
    print(ancestors(), thread.is_alive(), watch.seconds > before[0], waiting.seconds == before[1])
go_on.set()
"""
    assert finish(start(package, script))[0] == "1 True True True"


MIXED = """
import cutset
from cutset.kernel.decoder import Decoder
for resources in {}:
    project = cutset.generate(30, resources=resources, resource_factor=1, max_duration=99)
    encoding = Encoding(project)
    starts = encoding.schedule(Decoder(encoding.network).decode(range(encoding.network.size)))
    print(encoding.network.narrow, starts == cutset.serial_schedule(project, list(encoding.number)))
"""


def test_eight_first_runs_at_once_leave_a_cache_that_is_right_for_both_forms(package):
    processes = [start(package, SETUP + MIXED.format([(2, 40)[k % 2]])) for k in range(8)]
    assert [finish(process)[0] for process in processes] == ["True True", "False True"] * 4
    assert finish(start(package, SETUP + MIXED.format([2, 40]))) == ("True True\nFalse True", False)
