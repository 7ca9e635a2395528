"""JSON read strictly, and the checks that our project and result files share."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from .errors import FormatError, check_limit, listed, shown

VERSION = 2  # the newest; a file gets the lowest version whose readers understand it
MAX_CONTAINERS = 2_000_000


def parse_json(text: str) -> Any:
    """Stricter than `json.loads`, which keeps only the last of two equal keys."""
    check_limit(text.count("[") + text.count("{"), MAX_CONTAINERS, "nested lists and objects")
    try:
        data = json.loads(text, object_pairs_hook=_without_duplicates)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise FormatError(
            f"invalid JSON: {error.msg}", f"line {error.lineno}, column {error.colno}"
        ) from None
    except RecursionError:
        raise FormatError("the JSON is nested too deeply") from None
    except UnicodeEncodeError:
        raise FormatError("a JSON string holds half of a surrogate pair, which is not text") from None
    except FormatError:
        raise
    except ValueError:
        raise FormatError("a JSON number has too many digits") from None
    return data


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise FormatError(f"duplicate key {shown(key)} in a JSON object")
    return data


def check_version(data: Mapping[str, Any]) -> None:
    """A file with no version, as one typed by hand, may hold anything that this cutset knows."""
    version = data.get("version", VERSION)
    if type(version) is int and version > VERSION:
        raise FormatError(f"format version {version} is newer than this cutset reads ({VERSION}); upgrade it")
    if isinstance(version, bool) or version not in range(1, VERSION + 1):
        known = f"this cutset reads 1 to {VERSION}" + ", without quotes" * isinstance(version, str)
        raise FormatError(f"unknown format version {shown(version)}; {known}")


def id_from_json(value: Any) -> Any:
    """Ids are strings, but 7 and 7.0 can only mean "7"."""
    whole = type(value) is int or (type(value) is float and value.is_integer())
    return str(int(value)) if whole else value


def check_keys(data: Mapping[str, Any], known: Collection[str], required: Collection[str]) -> None:
    """An unknown key may be a misspelt constraint, so it is never skipped."""
    if unknown := [key for key in data if key not in known]:
        raise FormatError(f"unknown key {listed(unknown)}; the keys are {listed(known)}")
    if missing := [key for key in required if key not in data]:
        raise FormatError(f"missing key {listed(missing)}")
