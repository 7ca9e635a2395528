"""The two consoles of the command line, on which users' text always stays text."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from typing import IO, Any

from rich.console import Console

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def discard(stream: IO[str]) -> None:
    """Send whatever is still to come on a stream whose reader has gone to the null device."""
    with open(os.devnull, "w") as null:
        os.dup2(null.fileno(), stream.fileno())


class _PlainConsole(Console):
    """Reads no markup, and leaves the wrapping of sentences to the terminal so that they can be searched."""

    def __init__(self, *, stderr: bool) -> None:
        super().__init__(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)

    def on_broken_pipe(self) -> None:
        """Carry on after `| head`: files are still to be saved, and rich's own exit status 1 is taken."""
        discard(self.file)


out = _PlainConsole(stderr=False)
err = _PlainConsole(stderr=True)


def printable(text: object) -> str:
    """`text` with every control character but the newline spelt out, so that none reaches the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(text))


def note(message: object, style: str = "dim") -> None:
    """One message on standard error."""
    err.print(printable(message), style=style)


def print_json(data: Mapping[str, Any]) -> None:
    """One object on standard output, in ASCII so that it is the same in every locale."""
    try:
        print(json.dumps(data, indent=2), file=out.file, flush=True)
    except BrokenPipeError:
        discard(out.file)
