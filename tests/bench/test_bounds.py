import json
import math
from pathlib import Path

import pytest
from cutset.bench.bounds import Bounds, parse_merged, read_bounds
from cutset.bench.cache import SETS

OPTIMA = (
    "Instance Set : j30\nType : sm\n====\nParamter Instance Makespan CPU-Time[sec.]\n----\n1  2  50  0.5\n"
)
MAKESPANS = (
    "solutionlist data/j60hrs.sm\nPar\tInst\tMakespan\tDate\tAuthor\n1\t2\t70\t\tMon Jan 1  M\xfcller\n"
)
BOTH = "Bounds for j60.sm.tgz\n===\nPar  Inst  UB  LB  Author LB\n===\n 1  2  72  65\n 1 3  9  9  *  X\n===\n"


def read(tmp_path, *texts, encoding="latin-1"):
    paths = [tmp_path / f"bounds{k}.txt" for k in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding=encoding)
    return read_bounds(paths)


@pytest.mark.parametrize(
    ("text", "file", "known"),
    [
        (OPTIMA, "j301_2.sm", (50, 50)),
        (OPTIMA.replace("\n", "\r\n"), "J301_2.RCP", (50, 50)),
        (MAKESPANS, "j601_2.sm", (None, 70)),
        (BOTH, "j601_2.sm", (65, 72)),
        (BOTH, "j601_3.sm", (9, 9)),
        (BOTH, "j301_2.sm", (None, None)),
        ("set,instance,critical_path,lower_bound,upper_bound\nx,a.sm,1,2,3\n", "a.sm", (2, 3)),
        ("Instance;Upper Bound\n\nA;3\n", "a.rcp", (None, 3)),
        ("instance,lower_bound,upper_bound\na.sm,2.0,\n", "a.sm", (2, None)),
        ("instance,lower_bound,upper_bound\na.sm,2,3\na.rcp,7,8\n", "a.rcp", (7, 8)),
    ],
)
def test_each_form_of_list(tmp_path, text, file, known):
    assert read(tmp_path, text).of(Path(file)) == known


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tables_as_spreadsheets_save_them(tmp_path, encoding):
    bounds = read(tmp_path, "instance\tupper_bound\nbrücke\t3\n", encoding=encoding)
    assert bounds.of(Path("brücke.sm")).upper == 3


def test_several_lists_give_the_tightest_bounds(tmp_path):
    assert read(tmp_path, BOTH, MAKESPANS).of(Path("j601_2.sm")) == (65, 70)


def test_the_folder_decides_between_sets_that_share_a_name(tmp_path):
    bounds = read(tmp_path, "set,instance,upper_bound\nx,a.sm,3\ny,a.sm,9\n")
    assert [bounds.of(Path(folder, "a.sm")).upper for folder in "xyz"] == [3, 9, None]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        ("PK\x03\x04", "not read from a workbook"),
        ("name,best\na,3\n", "neither a PSPLIB result list nor a CSV"),
        ("instance,upper_bound\n", "no bounds in this file"),
        ("instance,upper_bound\na,3\nb,many\n", "line 3: the upper bound must be a whole number"),
        ("instance,upper_bound\na,-3\n", "line 2: the upper bound must be a whole number"),
        ("instance,upper_bound\na\n", "line 2: 1 cells"),
        ("instance,lower_bound,upper_bound\na,4,3\n", "line 2: a has a lower bound of 4, above"),
        (BOTH + " 2 1 80", "line 8: expected 4 numbers"),
        (OPTIMA.replace("j30", "?"), "which set"),
    ],
)
def test_faults_name_the_file_and_the_place(tmp_path, text, cause):
    with pytest.raises(ValueError, match=f"bounds0.txt.*{cause}"):
        read(tmp_path, text)


def test_the_merged_list_takes_a_makespan_as_a_lower_bound_only_if_it_is_proved():
    solutions = [
        {
            "parameter": 1,
            "instance": 1,
            "is_proven_optimal": True,
            "optimal_makespan": 7,
            "upper_bound": None,
        },
        {"parameter": 1, "instance": 2, "is_proven_optimal": False, "optimal_makespan": 9, "upper_bound": 9},
        {"parameter": "2", "instance": "1", "is_proven_optimal": "0", "upper_bound": 9, "lower_bound": 6},
    ]
    bounds = Bounds(parse_merged(json.dumps({"solutions": solutions}), SETS["j90"], "list"))
    assert [bounds.of(Path(f"j90{n}.sm")) for n in ("1_1", "1_2", "2_1")] == [(7, 7), (None, 9), (6, 9)]


def test_the_published_lists_agree_with_the_published_table(data):
    lists = read_bounds(sorted((data / "psplib-lists").iterdir()))
    table = read_bounds([data / "bounds.csv"])
    files = sorted(data.glob("j*/*.sm"))
    assert len(files) == 1560
    for file in files:
        listed, known = lists.of(file), table.of(file)
        assert (listed.lower or 0) <= known.upper and known.lower <= listed.upper
        assert file.parent.name != "j30" or listed == known


def test_a_list_gives_bounds_only_to_instances_of_its_own_kind(tmp_path):
    text = "Instance Set : J30  Type : {}\nParamter Instance Makespan CPU-Time\n1 1 16384 0.0\n1 2 20 0.1\n"
    several, one = (read(tmp_path, text.format(kind)) for kind in ("mm", "sm"))
    assert several.of(Path("j30/j301_2.mm")) == one.of(Path("j30/j301_2.sm")) == (20, 20)
    assert several.of(Path("j30/j301_2.sm")) == one.of(Path("j30/j301_2.mm")) == (None, None)
    assert several.of(Path("j301_1.mm")) == (math.inf, None)
