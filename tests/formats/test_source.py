import codecs
import json

import pytest
from cutset import InvalidProject
from cutset.formats import project_to_dict, read
from cutset.formats.source import MAX_FILE_BYTES, MAX_LINES

from .samples import LAGGED, NUMBERED, RCP, SCH, SM, TABLE, TANK

FILES = {
    "csv": (TABLE, TANK),
    "json": (json.dumps(project_to_dict(TANK), indent=1, ensure_ascii=False), TANK),
    "sm": (SM, NUMBERED),
    "rcp": (RCP, NUMBERED),
    "sch": (SCH, LAGGED),
}
SAVED = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "unmarked utf-16-le": lambda text: text.encode("utf-16-le"),
    "unmarked utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "utf-16 and ctrl-z": lambda text: text.encode("utf-16") + b"\x1a",
    "no last newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("suffix", FILES)
@pytest.mark.parametrize("form", SAVED)
def test_every_format_in_every_encoding(save, suffix, form):
    text, project = FILES[suffix]
    assert read(save(SAVED[form](text), f"plan.{suffix}")) == project


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("name", ["plan", "plan.txt", "PLAN.SM", "PLAN.RCP", "PLAN.SCH", "plan.xlsx"])
def test_the_content_decides_the_format(save, kind, name):
    if kind == "csv" and name.startswith("PLAN"):
        name = "PLAN.CSV"  # a table has no mark of its own
    text, project = FILES[kind]
    assert read(str(save(text, name))) == project


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n\x1a", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"\x1f\x8b\x08", "gzip"),
        (b'<?xml version="1.0"?><Plan/>', "not MS Project's"),
        (b"ERMHDR\t19.12", "Primavera"),
        (TABLE.encode() + b"end,\xff,1\n", "line 7: the file is not valid UTF-8"),
        ("id,name,duration\na,Фундамент,1\n".encode("cp1251"), "line 2: the text is neither UTF-8 nor"),
        (TABLE.encode("utf-16")[:-1], "not valid UTF-16"),
    ],
)
def test_what_is_not_a_project_is_named(refusal, content, cause):
    assert cause in refusal(content)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent.sm", tmp_path):
        with pytest.raises(InvalidProject, match="cannot read the file"):
            read(path)


def test_oversized_files(tmp_path, refusal):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InvalidProject, match="limit is 64 MiB"):
        read(path)
    assert "too many lines" in refusal(TABLE + "\n" * MAX_LINES)
