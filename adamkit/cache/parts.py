"""A part of a build is some files, and a record of what later parts need to know of it.

The records are JSON in OUT/cache, and the keys are in the manifest. A build that makes a part
reads its record back just as one that reuses it does, so the two cannot differ.
"""

import gzip
import json
import shutil
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter
from pydantic_core import to_json

from adamkit.cache.keys import Key
from adamkit.workspace.digests import copy_if_intact
from adamkit.workspace.manifest import CACHE, recorded_keys, recorded_outputs

T = TypeVar("T")


class Cache:
    """Brings parts from the earlier build in `out`, if there is one, into the new `folder`."""

    def __init__(self, out: Path | None, folder: Path) -> None:
        self.folder, self._out = folder, out
        self._earlier_keys = recorded_keys(out) if out else {}
        self._earlier_files = recorded_outputs(out) if out else {}
        self.keys: dict[str, str] = {}
        """Of the new build's parts."""

    def reuse(self, part: str, key: Key) -> bool:
        """Copy the part if its key is the same and its files intact. If not, make and `keep` it."""
        if key is None:
            return False
        if self.keys.get(part) == key and (self.folder / _record_file(part)).exists():
            return True  # this build has made it already
        self.keys[part] = key
        if self._earlier_keys.get(part) != key or not self._copy(name := _record_file(part)):
            return False
        files = self._files_of(part)
        if all(map(self._copy, files)):
            return True
        for each in filter(self._earlier_files.__contains__, [name, *files]):
            (self.folder / each).unlink(missing_ok=True)
        return False

    def keep(self, part: str, record: object, files: Iterable[Path]) -> None:
        """This may run in a worker."""
        names = sorted(path.relative_to(self.folder).as_posix() for path in files)
        lines = to_json(names), to_json(record, fallback=lambda number: number.item())
        (self.folder / CACHE).mkdir(exist_ok=True)
        packed = gzip.compress(b"\n".join(lines), compresslevel=1, mtime=0)
        (self.folder / _record_file(part)).write_bytes(packed)

    def record(self, part: str, kind: Callable[..., T]) -> T:
        packed = (self.folder / _record_file(part)).read_bytes()
        record: T = _adapter(kind).validate_json(gzip.decompress(packed).partition(b"\n")[2])
        return record

    def drop(self, part: str) -> None:
        """Take a part that has failed out of the new folder, with whatever it has written."""
        self.keys.pop(part, None)
        if (self.folder / _record_file(part)).exists():
            for name in [*self._files_of(part), _record_file(part)]:
                (self.folder / name).unlink(missing_ok=True)

    def discard(self) -> None:
        """Leave no record and no key in the new folder, so that no later build reuses it."""
        shutil.rmtree(self.folder / CACHE)
        self.keys.clear()

    def _files_of(self, part: str) -> list[str]:
        with gzip.open(self.folder / _record_file(part), "rt", encoding="utf-8") as record:
            return list(json.loads(record.readline()))

    def _copy(self, name: str) -> bool:
        if not self._out or name not in self._earlier_files:
            return False
        target = self.folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            return copy_if_intact(self._out / name, target, self._earlier_files[name])
        except OSError:
            return False


def _record_file(part: str) -> str:
    return f"{CACHE}/{part}.gz"


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
