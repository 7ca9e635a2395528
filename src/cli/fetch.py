"""`cutset fetch`: download a PSPLIB set and its bounds into the user's cache folder."""

from __future__ import annotations

import os
from argparse import Namespace
from typing import Any

from ..bench.cache import SETS, set_folder, set_name
from .console import out, printable
from .outcome import DONE
from .progress import busy

_PSPLIB = "https://www.om-db.wi.tum.de/psplib/"


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "fetch",
        help="download a PSPLIB set and its bounds",
        description="Download a PSPLIB set and its best known bounds into your cache folder "
        "(or $CUTSET_CACHE_DIR), after which `cutset bench SET` runs it.",
    )
    parser.add_argument("set", metavar="SET", type=set_name, choices=list(SETS), help=_sets())
    parser.add_argument(
        "--base-url", metavar="URL", help=f"the site to ask (default: $CUTSET_PSPLIB_URL, else {_PSPLIB})"
    )
    parser.add_argument("--force", action="store_true", help="download again, to get newer bounds")
    parser.set_defaults(run=run)


def _sets() -> str:
    one, several = (", ".join(name for name in SETS if SETS[name].kind == kind) for kind in ("sm", "mm"))
    return f"{one}; or with several modes: {several}"


def run(args: Namespace) -> int:
    from ..bench.download import fetch

    folder = set_folder(args.set)
    if folder.is_dir() and not args.force:
        out.print(printable(f"{args.set} is already in {folder}; --force downloads it again."))
        return DONE
    base = (os.environ.get("CUTSET_PSPLIB_URL") or _PSPLIB) if args.base_url is None else args.base_url
    with busy(f"Downloading {args.set}"):
        count = fetch(args.set, base)
    out.print(printable(f"Fetched {count} instances and their bounds into {folder}"))
    out.print(f"Run them with: cutset bench {args.set}")
    return DONE
