"""Whatever stops a build, the earlier output survives."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from adam import DataError
from adamkit.workspace.manifest import write_manifest
from adamkit.workspace.publishing import LOCK, publishing

FIRST = {"a/one.txt": "1", "a/two.txt": "2", "gone/three.txt": "3"}
SECOND = {"a/one.txt": "one", "a/two.txt": "two", "b/four.txt": "four"}
MOVES = 8  # four files out and four in, with the manifest


def publish(out, files, say=print):
    with publishing(out, False, say) as folder:
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)
        write_manifest(folder, {})


def tree(out):
    return {p.relative_to(out).as_posix(): p.is_file() and p.read_text() for p in out.rglob("*")}


@pytest.fixture
def out(tmp_path):
    publish(tmp_path / "out", FIRST)
    (tmp_path / "out" / "a" / "mine.txt").write_text("mine")
    return tmp_path / "out"


def stop_at_move(monkeypatch, number, stop):
    move, count = Path.replace, iter(range(99))

    def failing(source, target):
        if source.suffix != ".draft" and next(count) == number:
            stop()
        return move(source, target)

    monkeypatch.setattr(Path, "replace", failing)


@pytest.mark.parametrize("number", range(MOVES))
def test_a_full_disk_at_any_move(out, monkeypatch, number):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    before = tree(out)
    stop_at_move(monkeypatch, number, full)
    with pytest.raises(OSError, match="No space"):
        publish(out, SECOND)
    assert tree(out) == before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("number", range(MOVES))
def test_a_kill_at_any_move_is_undone_by_the_next_build_even_if_that_fails(
    out, monkeypatch, number
):
    before = tree(out)
    if (child := os.fork()) == 0:
        stop_at_move(monkeypatch, number, lambda: os._exit(9))
        try:
            publish(out, SECOND)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    assert number == 0 or not (out / "manifest.json").exists()
    said = []
    with pytest.raises(ZeroDivisionError), publishing(out, False, said.append):
        raise ZeroDivisionError
    assert tree(out) == before
    assert said == ["Restored the files that an interrupted build had moved."]


def test_a_second_build_is_refused_while_the_first_runs(out):
    script = "import sys, pathlib, adamkit.workspace.publishing as p\nwith p.publishing(pathlib.Path(sys.argv[1]), False, print):\n print(flush=True); input()"
    before = tree(out)
    with subprocess.Popen(
        [sys.executable, "-c", script, out], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as first:
        first.stdout.readline()
        with pytest.raises(DataError, match="Another build is writing"):
            publish(out, SECOND)
        first.kill()
    assert before.items() <= tree(out).items()
    publish(out, SECOND)
    assert set(tree(out)) == {*SECOND, "a", "b", "a/mine.txt", "manifest.json"}


@pytest.mark.skipif(sys.platform == "win32", reason="it calls flock")
def test_the_lock_is_the_one_that_the_first_release_takes(out):
    import fcntl

    with (out / LOCK).open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with pytest.raises(DataError, match="Another build is writing"):
            publish(out, SECOND)
    with publishing(out, False, print) as folder, (out / LOCK).open() as file:
        with pytest.raises(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        write_manifest(folder, {})


@pytest.mark.skipif(sys.platform == "win32", reason="it mocks flock")
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL])
def test_without_locks_a_build_goes_on_and_says_so(out, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", refuse)
    said = []
    publish(out, SECOND, said.append)
    assert said[0].startswith(f"{out} cannot be locked ({os.strerror(code)})")
    assert set(tree(out)) == {*SECOND, "a", "b", "a/mine.txt", "manifest.json"}
    with pytest.raises(ZeroDivisionError), publishing(out / "new", False, print):
        raise ZeroDivisionError
    assert not (out / "new").exists()


def test_a_failed_first_build_leaves_no_folder(tmp_path):
    with pytest.raises(ZeroDivisionError), publishing(tmp_path / "a" / "b", False, print):
        raise ZeroDivisionError
    assert tree(tmp_path) == {}
