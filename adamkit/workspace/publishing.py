"""Files are made in a scratch folder, and reach the output folder only when all are whole.

The earlier files move aside and the new ones move in, the manifest first out and last in. A journal
lists the moves, so that a failure, or the next build after a kill, can take them back.
"""

import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from adam.errors import DataError, Problem
from adamkit.workspace.digests import digests, hashing_once
from adamkit.workspace.locking import locked
from adamkit.workspace.manifest import MANIFEST, is_cached, recorded_outputs, stays_inside

SCRATCH = ".adamkit-scratch"
LOCK = ".adamkit-lock"


@contextmanager
def publishing(out: Path, force: bool, say: Callable[[str], None]) -> Iterator[Path]:
    """Yield a folder to fill. If the block fails, `out` stays exactly as it was."""
    if out.exists() and not out.is_dir():
        raise DataError(Problem("This is a file.", str(out), "Name a folder for the output."))
    created = [folder for folder in (out, *out.parents) if not folder.exists()]
    out.mkdir(parents=True, exist_ok=True)
    try:
        with locked(out / LOCK, say), hashing_once():
            if _clear_scratch(out):
                say("Restored the files that an interrupted build had moved.")
            try:
                (new := out / SCRATCH / "new").mkdir(parents=True)
                yield new
                _publish(out, force, say)
            finally:
                _clear_scratch(out)
    finally:
        for folder in created:
            with suppress(OSError):
                folder.rmdir()


def _publish(out: Path, force: bool, say: Callable[[str], None]) -> None:
    new, old, journal = _scratch_parts(out)
    made = [path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file()]
    made.sort(key=lambda name: (name == MANIFEST, name))
    recorded = recorded_outputs(out)
    present = digests((out / name for name in recorded if (out / name).is_file()), out)
    ours = {name for name, value in present.items() if recorded[name] == value}
    ours.update(filter(is_cached, present))  # a damaged record is not somebody's work
    # A file that is the same stays where it is, even if it is open in Word.
    same = {name for name, _ in present.items() & recorded_outputs(new).items()} - {MANIFEST}
    names = [name for name in made if name not in same]
    in_the_way = [name for name in reversed(names) if (out / name).exists()]
    DataError.raise_any(
        _obstacle(out / name, name in recorded)
        for name in in_the_way
        if (out / name).is_dir() or (name not in ours and not force)
    )
    outdated = sorted(ours - set(made))
    leaving = [*in_the_way, *outdated]
    draft = journal.with_suffix(".draft")
    draft.write_text(json.dumps({"leaving": leaving, "arriving": names}), encoding="utf-8")
    draft.replace(journal)
    for name in leaving:
        _move(out / name, old / name)
    for name in names:
        _move(new / name, out / name)
    journal.unlink()

    _remove_empty_folders(out, outdated)
    if removed := sum(not is_cached(name) for name in outdated):
        say(f"Removed {removed} files of the earlier build that this one does not make.")
    for name in sorted(set(recorded) - ours - set(made)):
        if (out / name).exists():
            say(f"Kept {out / name}: it is from an earlier build, but has been changed since.")


def _obstacle(path: Path, was_ours: bool) -> Problem:
    cause = (
        "This was changed after adamkit wrote it." if was_ours else "adamkit did not write this."
    )
    remedy = "Move it away." if path.is_dir() else "Move it away, or replace it with --force."
    return Problem(cause, str(path), remedy)


def _clear_scratch(out: Path) -> bool:
    """Take back unfinished moves, if there are any, and only then remove the scratch folder."""
    new, old, journal = _scratch_parts(out)
    interrupted = journal.exists()
    if interrupted:
        moves = json.loads(journal.read_text(encoding="utf-8"))
        for name in filter(stays_inside, reversed(moves["arriving"])):
            if not (new / name).exists() and (out / name).exists():
                _move(out / name, new / name)
        for name in filter(stays_inside, reversed(moves["leaving"])):
            if (old / name).exists():
                _move(old / name, out / name)
        journal.unlink()
        _remove_empty_folders(out, moves["arriving"])
    shutil.rmtree(out / SCRATCH, ignore_errors=True)
    return interrupted


def _scratch_parts(out: Path) -> tuple[Path, Path, Path]:
    return out / SCRATCH / "new", out / SCRATCH / "old", out / SCRATCH / "journal.json"


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _remove_empty_folders(out: Path, names: list[str]) -> None:
    folders = {parent for name in filter(stays_inside, names) for parent in Path(name).parents[:-1]}
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            (out / folder).rmdir()
