"""From the text of a table to its project and its answer. CP-SAT solves, so that nothing needs compiling."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import cutset
import pytest
from cutset.formats import result_to_dict
from cutset.formats.plan import translation_of

MONDAY = "2027-03-01"


def project_of(text, **options):
    """Rows may be separated by " / "."""
    with (
        TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore", category=cutset.IgnoredColumn),
    ):
        path = Path(folder, "plan.csv")
        path.write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return cutset.read(path, **options)


def plan_of(text, **options):
    return translation_of(project_of(text, **options)).plan


def notes_of(text, **options):
    return "\n".join(translation_of(project_of(text, **options)).notes)


def refusal_of(text, **options):
    with pytest.raises(cutset.InvalidProject) as caught:
        project_of(text, **options)
    return str(caught.value)


def solved(project, **settings):
    pytest.importorskip("ortools")
    return cutset.solve(project, method="cpsat", workers=1, **settings)


def answer(text, **options):
    return result_to_dict(solved(project_of(text, **options)))


def days(text, **options):
    found = answer(text, **options)
    assert found["status"] == "optimal"
    return found["working_days"]


def timings(project):
    return translation_of(project).timings(solved(project).starts)
