"""What previews keep between runs: datasets that load at once, and the hashes of source files.

A dataset is a JSON record and a file of its columns as they lie in memory. That file is mapped,
so only the columns that an output uses are ever read.
"""

import json
import os
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pydantic import TypeAdapter
from pydantic_core import to_json

from adam.frames.coded_text import CodedText, as_coded_text, is_text
from adam.metadata import Dataset
from adamkit.cache.described import Described
from adamkit.workspace.digests import digest, stamp
from adamkit.workspace.progress import Message

_ALIGNMENT = 8
_SETTLED_SECONDS = 3
"""A clock may be too coarse to tell two saves apart, so a newer file is hashed every time."""


@dataclass(frozen=True)
class Provenance:
    """What a preview tells of how a dataset came to be."""

    simulated: bool
    notice: str
    days_since: str | None
    messages: list[Message]


@dataclass(frozen=True)
class _Column:
    dtype: str
    start: int
    terms: list[str | None] | None


@dataclass(frozen=True)
class _Record:
    key: str
    described: Described
    provenance: Provenance
    records: int
    columns: dict[str, _Column]
    file_stamp: list[int]


_RECORD = TypeAdapter(_Record)


class PreviewCache:
    """Whatever is lost, damaged or cannot be written is made again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def hashes(self, paths: Iterable[Path]) -> list[str]:
        file, known = self._folder / "hashes.json", dict[str, Any]()
        with suppress(OSError, ValueError, TypeError):
            known = {name: [*entry] for name, entry in dict(json.loads(file.read_bytes())).items()}
        found, learnt = [], {}
        for path in paths:
            name, before = str(path.absolute()), _stamp(path)
            *stamped, hashed = known.get(name) or [""]
            if stamped != before:
                is_settled = time.time() - path.stat().st_mtime > _SETTLED_SECONDS
                hashed = digest(path)
                if is_settled and _stamp(path) == before:
                    learnt[name] = [*before, hashed]
            found.append(hashed)
        if learnt:
            with suppress(OSError):
                self._replace(file, [to_json(known | learnt)])
        return found

    def dataset(self, name: str, key: str) -> tuple[Dataset, Provenance] | None:
        file, values = self._files(name)
        try:
            record = _RECORD.validate_json(file.read_bytes())
            if record.key != key or record.file_stamp != _stamp(values):
                return None
            content = np.memmap(values, mode="c") if record.records else b""
        except (OSError, ValueError):
            return None
        columns: dict[str, Any] = {}
        for variable, column in record.columns.items():
            array = np.frombuffer(content, column.dtype, record.records, column.start)
            terms = column.terms and pa.array(column.terms, pa.large_string())
            columns[variable] = CodedText(terms, array) if column.terms else array
        data = pd.DataFrame(columns, copy=False)
        return replace(record.described.dataset(), data=data), record.provenance

    def keep(self, key: str, dataset: Dataset, provenance: Provenance) -> None:
        file, values = self._files(dataset.name)
        columns, pieces, start = {}, list[Any](), 0
        for name, column in dataset.data.items():
            text = as_coded_text(column).pruned() if is_text(column) else None
            array = np.ascontiguousarray(column if text is None else text.codes)
            terms = None if text is None else text.terms.to_pylist()
            columns[name] = _Column(array.dtype.str, start, terms)
            padding = -array.nbytes % _ALIGNMENT
            pieces += [array.view(np.uint8), bytes(padding)]
            start += array.nbytes + padding
        with suppress(OSError):
            self._replace(values, pieces)
            described, size = Described.of(dataset), len(dataset.data)
            record = _Record(key, described, provenance, size, columns, _stamp(values))
            self._replace(file, [to_json(record, fallback=lambda number: number.item())])

    def _files(self, dataset: str) -> tuple[Path, Path]:
        return self._folder / f"{dataset.lower()}.json", self._folder / f"{dataset.lower()}.bin"

    def _replace(self, path: Path, pieces: Iterable[Any]) -> None:
        """Never in place, as the earlier file may still be mapped."""
        self._folder.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_name(f"{path.name}.{os.getpid()}")
        try:
            with unfinished.open("wb") as file:
                file.writelines(pieces)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)


def _stamp(path: Path) -> list[int]:
    return list(stamp(path)[1:])
