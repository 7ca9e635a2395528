"""`cutset fetch` against a stand-in for PSPLIB on 127.0.0.1."""

import io
import json
import socket
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.formats.test_multi_mode import MMLIB

from .helpers import column

INSTANCE = """\
************************************************************************
projects                      :  1
jobs (incl. supersource/sink ):  4
horizon                       :  7
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  0   N
  - doubly constrained        :  0   D
************************************************************************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0        4        0        4
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
------------------------------------------------------------------------
  1      1     0       0
  2      1     3       1
  3      1     4       1
  4      1     0       0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1
    1
************************************************************************
"""
ARCHIVE = "/psplib/download_dataset.php?set=j30&mode=sm&format=zip"
OPTIMA = "/psplib/download_solution.php?set=j30&mode=sm&type=opt"
MERGED = "/psplib/download_merged.php?set=j30&mode=sm"
PAGE = b"\n<!DOCTYPE html><html><body>Down for maintenance</body></html>"


def archive(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in members.items():
            file.writestr(name, text)
    return data.getvalue()


GOOD = archive({"j301_1.sm": INSTANCE, "j301_2.sm": INSTANCE})


class Site(BaseHTTPRequestHandler):
    """A reply is its bytes, or its bytes and a false length."""

    def do_GET(self):
        reply = self.server.replies.get(self.path)
        if reply is None:
            self.send_error(404)
            return
        body, length = reply if isinstance(reply, tuple) else (reply, len(reply))
        self.send_response(200)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def site(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Site) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/psplib/"
        server.replies = {
            ARCHIVE: GOOD,
            OPTIMA: b"M\xfcller\nParamter Instance Makespan CPU-Time[sec.]\n1 1 7 0.1\n1 2 7 0.1\n",
            MERGED: b'{"solutions": []}',
        }
        monkeypatch.setenv("CUTSET_PSPLIB_URL", server.url)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def test_a_fetched_set_is_benchmarked_by_name_with_its_bounds(cutset, site, output):
    run = cutset("fetch", "j30")
    assert run.status == 0
    assert "has 2 instances, but j30 should have 480" in run.err
    assert cutset("bench", "j30", "-o", output).status == 0
    assert column(output, "instance") == ["j301_1.sm", "j301_2.sm"]
    assert column(output, "known_lower") == column(output, "makespan") == ["7", "7"]


def test_the_flag_and_the_variable_move_the_site_and_the_cache(cutset, site, tmp_path, monkeypatch):
    monkeypatch.setenv("CUTSET_PSPLIB_URL", site.url + "wrong/")
    monkeypatch.setenv("CUTSET_CACHE_DIR", str(tmp_path / "mine"))
    assert cutset("fetch", "j30", "--base-url", site.url.rstrip("/")).status == 0
    assert set(files_in(tmp_path)) == {
        f"mine/psplib/j30/{n}" for n in ("j301_1.sm", "j301_2.sm", "bounds.csv")
    }


def test_an_open_set_gets_the_tightest_bounds_of_all_lists(cutset, site, tmp_path):
    lists = OPTIMA.replace("j30", "j60").removesuffix("opt")
    solution = {"parameter": 1, "instance": 1, "is_proven_optimal": False, "upper_bound": 8}
    site.replies = {
        ARCHIVE.replace("j30", "j60"): archive({"j601_1.sm": INSTANCE}),
        lists + "hrs": b"Par\tInst\tMakespan\tDate\tAuthor\n1\t1\t9\t\tMon\n",
        lists + "lb": b"Par Inst UB LB Author LB\n 1 1 10 6\n",
        MERGED.replace("j30", "j60"): json.dumps({"solutions": [solution]}).encode(),
    }
    assert cutset("fetch", "j60").status == 0
    assert (tmp_path / "cache/psplib/j60/bounds.csv").read_text().splitlines()[1] == "j60,j601_1.sm,6,8"


def test_a_list_may_fail_if_the_others_cover_the_set(cutset, site):
    site.replies[MERGED] = PAGE
    run = cutset("fetch", "j30")
    assert run.status == 0
    assert "Left out one list" in run.err


@pytest.mark.parametrize(
    ("address", "reply", "cause"),
    [
        (ARCHIVE, None, "answered 404"),
        (ARCHIVE, PAGE, "an HTML page"),
        (ARCHIVE, (GOOD[:100], len(GOOD)), "broke off after 100"),
        (ARCHIVE, GOOD[:-30], "not an intact zip"),
        (ARCHIVE, GOOD[:60] + bytes(20) + GOOD[80:], "not an intact zip"),
        (ARCHIVE, archive({}), "is empty"),
        (ARCHIVE, archive({"j301_1.sm": INSTANCE, "../j301_2.sm": INSTANCE}), "member '../j301_2.sm'"),
        (ARCHIVE, archive({"sub\\j301_1.sm": INSTANCE}), "unexpected member"),
        (ARCHIVE, archive({"j601_1.sm": INSTANCE}), "unexpected member"),
        (ARCHIVE, archive({"j301_1.sm": INSTANCE, "J301_1.SM": INSTANCE}), "unexpected member"),
        (ARCHIVE, archive({"j301_1.sm": " " * 10**6}), "too large"),
        (ARCHIVE, archive({"j301_1.sm": INSTANCE[:900]}), "broken instance"),
        (OPTIMA, PAGE, "an HTML page"),
        (OPTIMA, b"try later", "not a PSPLIB result list"),
        (OPTIMA, b"Paramter Instance Makespan CPU-Time\n1 1 7 0.1\n", "no bounds for 1 of 2"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "",
)
def test_a_bad_reply_is_a_clear_error_and_leaves_nothing(cutset, site, tmp_path, address, reply, cause):
    site.replies[address] = reply
    run = cutset("fetch", "j30")
    assert run.status == 2
    assert cause in run.err and site.url.rstrip("/") in run.err
    assert [path.name for path in tmp_path.rglob("*")] == ["cache", "psplib"]


def test_a_set_is_replaced_only_on_request_and_only_by_a_whole_one(cutset, site, tmp_path):
    cutset("fetch", "j30")
    before = files_in(tmp_path)
    site.replies[ARCHIVE] = PAGE
    assert "already in" in cutset("fetch", "j30").out
    assert cutset("fetch", "j30", "--force").status == 2
    assert files_in(tmp_path) == before
    site.replies[ARCHIVE] = archive({"j301_2.sm": INSTANCE})
    assert cutset("fetch", "j30", "--force").status == 0
    assert set(before) - set(files_in(tmp_path)) == {"cache/psplib/j30/j301_1.sm"}


def test_a_site_that_is_down_is_a_clear_error(cutset):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        run = cutset("fetch", "j30", "--base-url", f"http://127.0.0.1:{closed.getsockname()[1]}")
    assert run.status == 2
    assert "the download failed" in run.err


def test_the_base_must_be_a_web_address(cutset, tmp_path):
    run = cutset("fetch", "j30", "--base-url", tmp_path.as_uri())
    assert run.status == 2
    assert "must start with http" in run.err


@pytest.mark.parametrize(("name", "prefix", "kind"), [("j10.mm", "j10", "opt"), ("J30MM", "j30", "hrs")])
def test_a_multi_mode_set_is_fetched_with_its_bounds(cutset, site, output, name, prefix, kind):
    pytest.importorskip("ortools")
    query, last = f"set={prefix}&mode=mm", "CPU-Time" if kind == "opt" else "Date"
    members = {f"{prefix}1_1.mm": MMLIB.replace("\t4\t8", "\t4\t1"), f"{prefix}1_2.mm": MMLIB}
    site.replies[f"/psplib/download_dataset.php?{query}&format=zip"] = archive(members)
    site.replies[f"/psplib/download_solution.php?{query}&type={kind}"] = (
        f"Type : mm\nPar Inst Makespan {last}\n1 1 16384 0\n1 2 5 0\n".encode()
    )
    assert cutset("fetch", name).status == 0
    assert cutset("bench", name, "--method", "cpsat", "-o", output).status == 0
    assert column(output, "status") == ["infeasible", "optimal"]
    assert column(output, "known_upper") == ["", "5"]
    assert column(output, "known_lower") == (["infeasible", "5"] if kind == "opt" else ["", ""])
