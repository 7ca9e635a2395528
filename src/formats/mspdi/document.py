"""Between XML text and a tree, safely: with no document type there are no entities, inside or outside."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from ..errors import FormatError, check_limit, shown

NAMESPACE = "http://schemas.microsoft.com/project"
MAX_TAGS = 12_000_000  # opening and closing ones; MS Project writes about 400 for a task with an assignment
MAX_DEPTH = 40

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_OTHERS = {
    "APIBusinessObjects": "Primavera's XML is not supported; export the project as .xer or as MS Project XML",
    "project": "this is not MS Project's XML; in the tool that made it, export the plan in that format",
    "Workbook": "Excel's XML is not supported; save the task table as .xlsx or CSV",
}


def parse(document: bytes) -> Element:
    """The `Project` element of a UTF-8 document. Tags have no namespace, which stays as an attribute."""
    check_limit(document.count(b"<"), MAX_TAGS, "XML tags")
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse_doctype
    text = document.lstrip()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        line = error.lineno + document.count(b"\n", 0, len(document) - len(text))
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise FormatError(cause, f"line {line}") from None
    root = builder.close()
    _check_depth(root)
    _drop_prefix(root)
    if root.tag != "Project" or not root.get("xmlns", NAMESPACE).startswith(NAMESPACE):
        other = f"this is XML, but not MS Project's: it begins with {shown(root.tag)}"
        raise FormatError(_OTHERS.get(root.tag, other))
    return root


def serialise(root: Element) -> bytes:
    root.set("xmlns", root.get("xmlns", NAMESPACE))
    text = tostring(root, encoding="unicode").replace(
        "\r", "&#13;"
    )  # a bare one would be read as a line feed
    return f"{_DECLARATION}{text}\n".encode()


def rows(parent: Element, name: str) -> list[Element]:
    """The elements of one of the format's lists, such as each `Task` of `Tasks`."""
    return [row for holder in parent.findall(f"{name}s") for row in holder.findall(name)]


def _refuse_doctype(*_: Any) -> None:
    raise FormatError("the XML has a DOCTYPE, which MS Project never writes and which is not safe to read")


def _check_depth(root: Element) -> None:
    level: Iterable[Element] = [root]
    for _ in range(MAX_DEPTH):
        level = list(filter(len, chain.from_iterable(level)))
    if level:
        raise FormatError(f"the XML is nested too deeply: the limit is {MAX_DEPTH} levels")


def _drop_prefix(root: Element) -> None:
    prefix, colon, _ = root.tag.partition(":")
    if colon:
        root.set("xmlns", root.attrib.pop(f"xmlns:{prefix}", ""))
        for element in root.iter():
            element.tag = element.tag.removeprefix(f"{prefix}:")
