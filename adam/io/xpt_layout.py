"""The records and the IBM floating point of SAS transport files (SAS technical paper TS-140)."""

import struct

import numpy as np
from numpy.typing import NDArray

RECORD = 80
BLANK = ord(" ")
PADDING = b" \0"
NUMERIC, CHARACTER = 1, 2

# type, length, number, name, label, format (name, width, decimals), informat name, position
NAMESTR = struct.Struct(">H2xHH8s40s8sHH4x8s4xI")
NAMESTR_SIZE = 140

IBM_SMALLEST = 16.0**-65
IBM_LIMIT = 16.0**63

_MISSING = ord(".")
# What a number's first byte means.
_BYTES = np.arange(256)
_SCALES = np.ldexp(np.where(_BYTES < 0x80, 1.0, -1.0), 4 * (_BYTES & 0x7F) - 312)
_IS_SPECIAL = np.isin(_BYTES, list(b"_ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
_WITHOUT_FRACTION = np.where(_IS_SPECIAL | (_BYTES == _MISSING), np.nan, 0.0)


def header_start(name: str) -> bytes:
    return f"HEADER RECORD*******{name:8}HEADER RECORD!!!!!!!".encode("ascii")


def to_ibm(numbers: NDArray[np.float64]) -> NDArray[np.uint64]:
    """Sign, 7-bit exponent of 16 and 56-bit fraction. Exact for any double in the IBM range."""
    bits = np.ascontiguousarray(numbers).view(np.uint64)
    exponent = ((bits >> 52) & 0x7FF) + 1  # of 2, biased by 1024, which is a multiple of 4
    fraction = ((bits & (2**52 - 1)) | 2**52) << (exponent & 3)
    words = (bits & 2**63) | (((exponent >> 2) - (256 - 65)) << 56) | fraction
    words[numbers == 0] = 0
    words[np.isnan(numbers)] = _MISSING << 56
    return np.asarray(words, np.uint64)


def from_ibm(cells: NDArray[np.uint8]) -> tuple[NDArray[np.float64], int]:
    """The numbers in rows of 2 to 8 bytes, and how many were special missing values."""
    words = np.zeros((len(cells), 8), np.uint8)
    size = cells.shape[1]
    words[:, :size].view(f"V{size}")[:] = cells.view(f"V{size}")
    first = words[:, 0].copy()
    fraction = words.view(">i8").ravel() & (2**56 - 1)
    numbers = fraction * _SCALES.take(first)
    [empty] = np.nonzero(fraction == 0)
    numbers[empty] = _WITHOUT_FRACTION.take(first[empty])
    return numbers, int(_IS_SPECIAL.take(first[empty]).sum())
