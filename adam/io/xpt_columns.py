"""The columns of a SAS transport file, gathered from blocks of its rows in any order."""

from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from adam.frames.arrays import Array, Runs, changes, in_fewest_bytes
from adam.frames.coded_text import CodedText, as_coded_text
from adam.io.encodings import decode
from adam.io.xpt_layout import PADDING, from_ibm


class Texts:
    """A text column as it is read: the distinct values of each block, and each row's among them."""

    def __init__(self, length: int) -> None:
        self._type = pa.binary(length)
        self._has_runs = True
        self._blocks: dict[int, tuple[pa.Array, Array]] = {}

    def add(self, first_row: int, cells: NDArray[np.uint8]) -> None:
        # Looking for runs stops at the first block that has none to speak of.
        runs = Runs(_changed(cells) if self._has_runs else np.ones(len(cells), bool))
        self._has_runs = runs.are_long
        heads = runs.heads(cells.view(f"V{cells.shape[1]}")[:, 0]).flatten()
        buffers = [None, pa.py_buffer(heads.view(np.uint8))]
        coded = pa.Array.from_buffers(self._type, len(heads), buffers).dictionary_encode()
        self._blocks[first_row] = (
            coded.dictionary,
            runs.spread(in_fewest_bytes(coded.indices.to_numpy())),
        )

    @cached_property
    def _united(self) -> pa.DictionaryArray:
        distinct = (self._blocks[row][0] for row in sorted(self._blocks))
        return pa.concat_arrays([pa.array([], self._type), *distinct]).dictionary_encode()

    @cached_property
    def distinct(self) -> list[bytes]:
        return [text.rstrip(PADDING) for text in self._united.dictionary.to_pylist()]

    def decoded(self, encoding: str) -> CodedText:
        texts = [decode(text, encoding) or None for text in self.distinct]
        of_blocks = as_coded_text(pa.array(texts, pa.large_string())).take(self._united.indices)
        codes, start = [of_blocks.codes[:0]], 0
        for row in sorted(self._blocks):
            distinct, places = self._blocks.pop(row)
            codes.append(of_blocks.codes[start:].take(places))
            start += len(distinct)
        return CodedText(of_blocks.terms, np.concatenate(codes))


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
        self.special: list[int] = []
        """How many special missing values each block has."""

    def add(self, first_row: int, cells: NDArray[np.uint8]) -> None:
        self.values[first_row : first_row + len(cells)], special = from_ibm(cells)
        self.special.append(special)
