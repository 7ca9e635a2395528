"""The parts of a zipped workbook, within limits."""

from __future__ import annotations

import io
import zipfile
from contextlib import suppress
from xml.parsers import expat

from ..errors import FormatError, check_limit

MAX_UNPACKED_BYTES = 128 * 2**20
MAX_PARTS = 2_000
MAX_ELEMENTS = 5_000_000
MAX_DEPTH = 100


def checked_parts(data: bytes) -> dict[str, bytes]:
    """The archive's XML, once it is clear that neither unpacking nor parsing it will blow up."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_limit(len(members), MAX_PARTS, "parts in the workbook")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 2**20
            raise FormatError(f"the workbook is too large when unpacked: the limit is {limit} MiB")
        parts = {}
        for member in members:
            with archive.open(member) as file:
                parts[member.filename] = file.read(member.file_size + 1)
    elements = sum(part.count(b"<") - part.count(b"</") for part in parts.values())
    check_limit(elements, MAX_ELEMENTS, "XML elements in the workbook")
    for part in parts.values():
        _check_xml(part)
    return parts


def _check_xml(part: bytes) -> None:
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise FormatError("the workbook's XML is nested too deeply")

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entity(*_: object) -> None:
        raise FormatError("the workbook declares XML entities, which no spreadsheet does")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler = refuse_entity
    with suppress(expat.ExpatError):  # a picture, or damage that openpyxl reports if it matters
        parser.Parse(part, True)
