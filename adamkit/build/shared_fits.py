"""Lets the processes of one build reuse one another's fits, as a figure does its table's."""

import os
import pickle
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from analysis.planned.core.memory import remember_in


@dataclass(frozen=True)
class _Folder:
    path: Path

    def get(self, key: str) -> Any:
        try:
            return pickle.loads((self.path / key).read_bytes())
        except OSError:
            return None

    def __setitem__(self, key: str, value: Any) -> None:
        # Renamed once whole, so that no reader sees a part. A fit that is not kept is made again.
        unfinished = self.path / f"{key}.{os.getpid()}"
        with suppress(OSError):
            unfinished.write_bytes(pickle.dumps(value))
            unfinished.replace(self.path / key)


def share_fits(folder: Path) -> None:
    """Keep this process's fits in a temporary folder that only this build can write to."""
    remember_in(_Folder(folder))
