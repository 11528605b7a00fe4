"""The SHA-256 of files."""

import hashlib
import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

_Stamp = tuple[Path, int, int, int, int]
_memories: list[dict[_Stamp, str]] = []


@contextmanager
def hashing_once() -> Iterator[None]:
    """Within one build a file is hashed again only if it has been written since."""
    _memories.append({})
    try:
        yield
    finally:
        _memories.pop()


def stamp(path: Path) -> _Stamp:
    """It differs once the file has been written."""
    about = path.stat()
    return path, about.st_ino, about.st_size, about.st_mtime_ns, about.st_ctime_ns


def digest(path: Path) -> str:
    known, now = _memories[-1] if _memories else {}, stamp(path)
    if now not in known:
        with path.open("rb") as file:
            known[now] = hashlib.file_digest(file, "sha256").hexdigest()
    return known[now]


def digests(paths: Iterable[Path], root: Path) -> dict[str, str]:
    """By their paths from `root`, in the same order on every system."""
    named = {
        (path.relative_to(root) if path.is_relative_to(root) else path).as_posix(): path
        for path in paths
    }
    large = [path for path in named.values() if path.stat().st_size > 2**22]
    with ThreadPoolExecutor(2) as threads:
        found = dict(zip(large, threads.map(digest, large), strict=True))
    return {name: found.get(path) or digest(path) for name, path in sorted(named.items())}


def copy_if_intact(source: Path, target: Path, expected: str) -> bool:
    before = stamp(source)
    if digest(source) != expected:
        return False
    shutil.copyfile(source, target)
    if stamp(source) != before:
        return False
    if _memories:
        _memories[-1][stamp(target)] = expected
    return True
