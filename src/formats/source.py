"""From a path to text or a workbook: the size limits and the encodings, in one place."""

from __future__ import annotations

import codecs
import re
from os import PathLike

from .errors import FormatError, check_limit

MAX_FILE_BYTES = 64 * 2**20
MAX_XML_BYTES = 256 * 2**20  # MS Project writes about 8 KB for a task
MAX_LINES = 2_000_000

OLE = b"\xd0\xcf\x11\xe0"  # the container of Office's older formats

_SAVE_AS = "save it as .xlsx or CSV"
_FOREIGN = {
    OLE: f"this Office file is no .xls workbook, or it is protected by a password; {_SAVE_AS}",
    b"\x1f\x8b": "this is a gzip archive; unpack it first",
    b"%PDF-": "this is a PDF document, not a data file",
}
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Cyrillic, Greek or East Asian words are runs of bytes above ASCII; no Western word has five in a row.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{5,}")
_HEAD = 1024  # bytes that tell whether a file is XML
_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\s]*<(\?xml|!--|!DOCTYPE Project\b|(\w+:)?Project[\s>])")
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]{,100}\sencoding\s*=\s*["'](?!utf|ucs|unicode)([\w.:-]{1,40})["']""", re.I
)


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(_HEAD)
            limit = MAX_XML_BYTES if is_xml(data) else MAX_FILE_BYTES
            data += file.read(max(limit + 1 - len(data), 0))
    except (OSError, ValueError) as error:
        raise FormatError(f"cannot read the file: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limit:
        raise FormatError(f"the file is too large: the limit is {limit // 2**20} MiB")
    return data


def load(path: str | PathLike[str]) -> str | bytes:
    """The file's text, with every line ended by a line feed, or its bytes if it is a workbook."""
    return content_of(read_bytes(path))


def content_of(data: bytes) -> str | bytes:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) or is_xls(data):
        return data
    for signature, refusal in _FOREIGN.items():
        if data.startswith(signature):
            raise FormatError(refusal)
    return _tidy(_decode(data))


def is_xls(data: bytes) -> bool:
    """An MS Project file may hold a workbook too."""
    streams = (f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book"))
    return data.startswith(OLE) and any(name in data for name in streams) and b"MSProject" not in data


def is_xml(data: bytes) -> bool:
    return _XML.match(data[:_HEAD].replace(b"\0", b"")) is not None


def xml_of(data: bytes) -> bytes:
    """The document in UTF-8. Its bytes count for more than its declaration, which editors leave as it was."""
    declared = _DECLARED.match(data)
    try:
        return _decode(data, declared[1].decode() if declared else "").strip("\ufeff\x1a\0").encode()
    except (LookupError, UnicodeError):
        raise FormatError("the encoding that the XML declares is unknown; save it as UTF-8") from None


def _decode(data: bytes, declared: str = "") -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), declared) or _unmarked(data)
    if encoding.startswith("utf-16") and len(data) % 2:
        data = data.removesuffix(b"\x1a")  # DOS tools append Ctrl-Z as one byte, whatever the encoding
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = f"the file is not valid {encoding.upper()} text; save it as UTF-8"
        raise FormatError(cause, _line_of(data, error.start)) from None


def _unmarked(data: bytes) -> str:
    """Digits and separators give UTF-16 away: every other byte of them is zero."""
    head = data[:2048]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = data.decode("utf-8", "ignore")
    stray = len(data) - len(text.encode())
    if stray <= len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8"  # if a few bytes are stray, decoding names their line
    if word := next((run for run in _NOT_WESTERN.finditer(data) if len(set(run[0])) > 2), None):
        cause = "the text is neither UTF-8 nor Windows-1252, and its encoding is unknown; save it as UTF-8"
        raise FormatError(cause, _line_of(data, word.start()))
    return "windows-1252"


def _line_of(data: bytes, offset: int) -> str:
    line = data.count(b"\n", 0, offset) + 1
    return f"line {line}"


def _tidy(text: str) -> str:
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if text.rstrip().endswith(("\x1a", "\0")):
        text = text.rstrip().rstrip("\x1a\0")
    if "\0" in text:
        raise FormatError("this is a binary file, not text or an .xlsx workbook")
    if not text.strip():
        raise FormatError("the file is empty")
    check_limit(text.count("\n"), MAX_LINES, "lines")
    return text
