"""The columns of a SAS transport file, gathered from its rows a block at a time."""

from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from adam.arrays import Array, Runs, changes, narrowed
from adam.coded_text import CodedText
from adam.io.encodings import decode
from adam.io.xpt_layout import PADDING, from_ibm


class Texts:
    """A text column as it is read: the distinct values of each block, and each row's among them."""

    def __init__(self, length: int) -> None:
        self._type = pa.binary(length)
        self._has_runs = True
        self._distinct: list[pa.Array] = []
        self._places: list[Array] = []

    def add(self, cells: NDArray[np.uint8]) -> None:
        # Looking for runs stops at the first block that has none to speak of.
        runs = Runs(_changed(cells) if self._has_runs else np.ones(len(cells), bool))
        self._has_runs = runs.are_long
        heads = runs.heads(cells.view(f"V{cells.shape[1]}")[:, 0]).flatten()
        buffers = [None, pa.py_buffer(heads.view(np.uint8))]
        coded = pa.Array.from_buffers(self._type, len(heads), buffers).dictionary_encode()
        self._distinct.append(coded.dictionary)
        self._places.append(runs.spread(narrowed(coded.indices.to_numpy())))

    @cached_property
    def _united(self) -> pa.DictionaryArray:
        return pa.concat_arrays([pa.array([], self._type), *self._distinct]).dictionary_encode()

    @cached_property
    def distinct(self) -> list[bytes]:
        return [text.rstrip(PADDING) for text in self._united.dictionary.to_pylist()]

    def decoded(self, encoding: str) -> CodedText:
        texts = [decode(text, encoding) or None for text in self.distinct]
        of_blocks = CodedText(pa.array(texts, pa.large_string())).take(self._united.indices)
        starts = np.cumsum([0, *map(len, self._distinct)])
        codes = (
            of_blocks.codes[at:].take(own) for at, own in zip(starts, self._places, strict=False)
        )
        return CodedText.of(of_blocks.terms, np.concatenate([of_blocks.codes[:0], *codes]))


def _changed(cells: NDArray[np.uint8]) -> Array:
    """True on the first row and on each that differs from the last, compared 8 bytes at a time."""
    width = cells.shape[1]
    size = next(size for size in (8, 4, 2, 1) if size <= width)
    found = np.zeros(len(cells), bool)
    for at in {*range(0, width - size, size), width - size}:
        found |= changes(cells[:, at : at + size].view(f"u{size}")[:, 0])
    return found


class Numbers:
    """A numeric column as it is read."""

    def __init__(self, count: int) -> None:
        self.values = np.empty(count)
        self.special = 0
        self._filled = 0

    def add(self, cells: NDArray[np.uint8]) -> None:
        numbers, special = from_ibm(cells)
        self.values[self._filled : self._filled + len(cells)] = numbers
        self._filled += len(cells)
        self.special += special
