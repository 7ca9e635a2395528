import json
import re
import shlex
from pathlib import Path

import pytest
from cutset.common.generator import generate
from cutset.formats import project_from_dict, read

from tests.cli.running import call

ROOT = Path(__file__).parents[2]


def test_the_options_reach_the_generator_and_the_file_reads_back(tmp_path):
    flags = ["--resource-factor", 0.75, "--resource-strength", 0.2, "--resources", 3, "--seed", 9]
    assert call("generate", 20, *flags, "-o", tmp_path / "p.json").status == 0
    expected = generate(20, resource_factor=0.75, resource_strength=0.2, resources=3, seed=9)
    assert read(tmp_path / "p.json") == expected == project_from_dict(call("generate", 20, *flags).json)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([0], "size"), ([5, "--resource-factor", 2], "resource_factor"), ([5, "-o", "p.sm"], ".json")],
)
def test_bad_arguments_are_named(arguments, cause):
    run = call("generate", *arguments)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_each_bundled_example_comes_from_its_documented_command():
    manual = (ROOT / "docs" / "cli.md").read_text(encoding="utf-8")
    commands = dict(
        re.findall(r"^\| `(generated-.*\.json)` \| `cutset (generate .*?)`", manual, re.MULTILINE)
    )
    assert commands.keys() == {path.name for path in (ROOT / "instances").glob("generated-*")} != set()
    for name, command in commands.items():
        assert call(*shlex.split(command)).json == json.loads((ROOT / "instances" / name).read_text())
