import os
import stat

import pytest
from cutset.formats import ensure_writable, escape_cell, unescape_cell, write_atomic

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and permissions")


def test_writing_leaves_only_the_file(tmp_path):
    ensure_writable(path := tmp_path / "out.json")
    assert list(tmp_path.iterdir()) == []
    write_atomic(path, b"old")
    write_atomic(str(path), b"new")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"new")]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    (path := tmp_path / "out.json").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_atomic(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("attempt", [ensure_writable, lambda path: write_atomic(path, b"")])
@pytest.mark.parametrize(
    ("name", "cause"), [("", "it is a folder"), ("a/b.csv", "does not exist"), ("x" * 300, "")]
)
def test_an_unwritable_path_is_named(tmp_path, attempt, name, cause):
    with pytest.raises(OSError, match=f"cannot write .*{name}: .*{cause}"):
        attempt(tmp_path / name)


@posix
def test_links_and_permissions_are_kept(tmp_path):
    (real := tmp_path / "real").touch(0o640)
    mode = real.stat().st_mode
    (link := tmp_path / "link").symlink_to(real)
    write_atomic(link, b"new")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode) == (b"new", mode)


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomic(pipe, b"data")
        assert reader.read() == b"data"
    assert stat.S_ISFIFO(pipe.stat().st_mode)


@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@a", "\ta", "\ra", "'a", "'=a", "'"])
def test_a_cell_that_could_run_is_escaped_and_restored(text):
    assert escape_cell(text) == "'" + text
    assert unescape_cell(escape_cell(text)) == text


@pytest.mark.parametrize("text", ["", "dig", "a=b"])
def test_other_cells_are_left_alone(text):
    assert escape_cell(text) == unescape_cell(text) == text
