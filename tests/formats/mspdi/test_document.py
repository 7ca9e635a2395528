import random
import re
from collections import Counter

import pytest
from cutset import InvalidProject, read
from cutset.formats import source
from cutset.formats.mspdi import document as parser
from cutset.formats.mspdi.writer import levelled_xml

from ..test_fuzz import ROUNDS, WORDS, mutated
from .samples import after, document, earliest, random_document, task

NAME = "Façade, côté cour"
TEXT = document(task(1, Name=NAME), task(2, 8, after(1)))
VALUES = [*WORDS, *b"3 4 7 8 19 20 99999999999 PT0H PT1S PT99999999H 00:00:00 1900-01-01T00:00:00".split()]


def declared(encoding):
    return TEXT.replace("UTF-8", encoding)


@pytest.mark.parametrize(
    "content",
    [
        *(
            declared(name).encode(name)
            for name in ("utf-16", "utf-32", "windows-1252", "macintosh", "gb18030")
        ),
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "windows-1252")),
        declared("UTF-16"),
        "\n\n" + TEXT.replace("\n", "\r\n") + "\x1a",
        "<!-- exported -->" + TEXT.partition("\n")[2],
        TEXT.replace(NAME, f"<![CDATA[{NAME}]]>").replace("PT8H", "\n PT8<!-- hours -->H"),
        re.sub(r"<(/?)(?=\w)", r"<\1ms:", TEXT).replace("xmlns", "xmlns:ms"),
        re.sub(' xmlns=".*?"', "", TEXT),
    ],
    ids=lambda _: "",
)
def test_every_encoding_and_spelling_reads_the_same(save, content):
    project = read(save(content, "plan.txt"))
    assert project == read(save(TEXT, "plan.xml"))
    assert project.activities[0].name == NAME
    assert read(save(levelled_xml(project, earliest(project)))) == project


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT[:-40], "the XML is damaged or cut short"),
        (TEXT.replace(NAME, "R&D"), "line 27: the XML is damaged"),
        (declared("klingon"), "encoding that the XML declares is unknown"),
        (TEXT.replace(NAME, "<a>" * 5000 + "</a>" * 5000), "nested too deeply"),
        ('<?xml version="1.0"?><APIBusinessObjects/>', "Primavera's XML is not supported"),
        ('<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003"/>', "not MS Project's"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(refusal, content, message):
    assert message in refusal(content)


def test_no_entity_is_ever_expanded(save, refusal):
    other = save("words of another file", "other.txt")
    for entity in ('"text"', f'SYSTEM "{other.as_uri()}"'):
        text = TEXT.replace("<Project", f"<!DOCTYPE Project [<!ENTITY e {entity}>]><Project").replace(
            NAME, "&e;"
        )
        assert "the XML has a DOCTYPE" in refusal(text)
        assert "the XML has a DOCTYPE" in refusal(text.encode("utf-16"))


def test_the_limits_of_size(save, refusal, monkeypatch):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 100)
    assert read(save(TEXT)).activities
    monkeypatch.setattr(parser, "MAX_TAGS", 100)
    assert "too many XML tags" in refusal(TEXT)
    monkeypatch.setattr(source, "MAX_XML_BYTES", 2000)
    assert "too large" in refusal(TEXT)


def with_other_values(data, rng):
    """Still XML, which most changes of bytes are not."""
    for _ in range(rng.choice([1, 2, 4])):
        field = rng.choice(list(re.finditer(rb"<(\w+)>([^<]*)</\1>", data)))
        value = rng.choice([rng.choice(VALUES), rng.choice(re.findall(rb">([^<\n]+)<", data))])
        data = data[: field.start(2)] + value + data[field.end(2) :]
    return data


@pytest.mark.parametrize("mutate", [mutated, with_other_values])
def test_a_mutated_file_gives_a_project_or_a_refusal(save, mutate):
    rng, outcomes = random.Random(mutate.__name__), Counter()
    for seed in range(ROUNDS // 3):
        path = save(mutate(random_document(seed).encode(), rng), "plan.xml")
        try:
            read(path)
        except InvalidProject as error:
            assert str(error).startswith(str(path))
            outcomes["refused"] += 1
        else:
            outcomes["read"] += 1
    assert outcomes["read"] and outcomes["refused"]
