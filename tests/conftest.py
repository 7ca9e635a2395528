import os
import signal
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def ctrl_c():
    """A test run in the background ignores SIGINT, and its children would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def data():
    """The folder of public instances and bounds, which is not part of the repository."""
    folder = os.environ.get("CUTSET_DATA")
    if not folder or not Path(folder, "bounds.csv").is_file():
        pytest.skip("set CUTSET_DATA to the folder with the public instances and bounds.csv")
    return Path(folder)
