"""Ways to run the command: in this process, which is quick, and as a process of its own."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO

from cutset.cli import main
from cutset.formats import write_project

PATIENCE = 300  # seconds after which a process counts as hung; a first run may have to compile

TANK_TABLE = """id,name,duration,predecessors,release,crew,crane
capacity,,,,,4,1
dig,Dig the pit,3,,,3,
lift,Lift the tank,2,dig,4,2,1
fence,Build the fence,4,,,2,
"""


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def call(*arguments):
    out, err = StringIO(), StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return Run(status, out.getvalue(), err.getvalue())


@contextmanager
def started(*arguments, env=None, before="", **streams):
    """The command as a process, after the Python statement `before`. It ends with the block."""
    script = f"{before}\nfrom cutset.cli import main\nraise SystemExit(main())"
    with subprocess.Popen(
        [sys.executable, *(["-c", script] if before else ["-m", "cutset"]), *map(str, arguments)],
        env=os.environ | (env or {}),
        encoding="latin-1",
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process):
    out, err = process.communicate(timeout=PATIENCE)
    return Run(process.returncode, out, err)


def spawn(*arguments, **settings):
    with started(*arguments, **settings) as process:
        return finish(process)


def interrupt_at(process, stream, words, number=signal.SIGINT):
    """Press Ctrl-C, or send another signal, once a line with these words has come on the stream."""
    assert any(words in line for line in stream), f"the process ended without saying {words!r}"
    process.send_signal(number)
    return finish(process)


def write(path, content):
    """Text as it is, a dict or list as JSON, or a project."""
    if isinstance(content, str | dict | list):
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    else:
        write_project(content, path)
    return path
