"""Between XML text and a tree, safely: with no document type there are no entities, inside or outside."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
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
_ESCAPES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    "\r": "&#13;",
}  # a bare return would be read as a line feed
_IN_TEXT = str.maketrans(_ESCAPES)
_IN_ATTRIBUTES = str.maketrans(_ESCAPES | {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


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
    pieces = [_DECLARATION]
    _write([root], pieces.append, set())
    return "".join([*pieces, "\n"]).encode()


def rows(parent: Element, name: str) -> list[Element]:
    """The elements of one of the format's lists, such as each `Task` of `Tasks`."""
    return [row for holder in parent.findall(f"{name}s") for row in holder.findall(name)]


def _write(elements: Iterable[Element], emit: Callable[[str], None], plain: set[str]) -> None:
    """Several times as fast as `tostring`, which has namespaces to look after. Texts repeat, so `plain` keeps
    those that need no escaping."""
    for element in elements:
        tag, text, tail = element.tag, element.text or "", element.tail or ""
        if text not in plain or tail not in plain:
            escaped = text.translate(_IN_TEXT), tail.translate(_IN_TEXT)
            if escaped == (text, tail):
                plain.update(escaped)
            text, tail = escaped
        if len(element) or element.items():
            attributes = "".join([f' {k}="{v.translate(_IN_ATTRIBUTES)}"' for k, v in element.items()])
            emit(f"<{tag}{attributes}>{text}")
            _write(element, emit, plain)
            emit(f"</{tag}>{tail}")
        else:
            emit(f"<{tag}>{text}</{tag}>{tail}" if text else f"<{tag}/>{tail}")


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
