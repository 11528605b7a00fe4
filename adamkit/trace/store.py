"""The files of OUT/trace. Each is a script, the only data that a page opened from disk may load.

A file is `adamkitTrace(FORMAT,"name","...")`. The text is base64 of a zlib stream, which holds a
line of JSON and then the bytes of its arrays. In the JSON, {"$": [offset, count, width]} stands
for an array of unsigned little-endian integers.
"""

import base64
import json
import re
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adam.errors import DataError, Problem

FORMAT = 1
FOLDER = "trace"
CONTENTS = "contents"
Array = NDArray[Any]
Stored = dict[str, Any]
_WORTH_SHARING = 2**23
_ZLIB_HEADER, _LAST_BLOCK = b"\x78\x01", b"\x03\x00"
_CALL = re.compile(rb'adamkitTrace\((\d+),"[^"]*","([^"]*)"\)\s*')


def output_file(output: str) -> str:
    return f"output-{output}"


def dataset_file(dataset: str) -> str:
    return f"data-{dataset.lower()}"


def path_of(out: Path, name: str) -> Path:
    return out / FOLDER / f"{name}.js"


def picture_path(out: Path, output: str, place: int) -> Path:
    return out / FOLDER / f"{output}-{place}.png"


def write(out: Path, name: str, content: Stored) -> None:
    arrays: list[Array] = []
    size = 0

    def reference(array: Array) -> Stored:
        nonlocal size
        width = np.min_scalar_type(255 if array.itemsize == 1 else array.max(initial=0)).itemsize
        arrays.append(np.ascontiguousarray(array, f"<u{width}"))
        size += arrays[-1].nbytes
        return {"$": [size - arrays[-1].nbytes, len(array), width]}

    text = json.dumps(content, default=reference, separators=(",", ":"), allow_nan=False)
    packed = base64.b64encode(_compress([text.encode() + b"\n", *(a.data for a in arrays)]))
    (out / FOLDER).mkdir(exist_ok=True)
    with path_of(out, name).open("wb") as file:
        file.writelines([f'adamkitTrace({FORMAT},{json.dumps(name)},"'.encode(), packed, b'")\n'])


def _compress(parts: Sequence[bytes | memoryview]) -> bytes:
    """One zlib stream. Large parts are deflated apart, so that two cores can share the work."""
    if sum(memoryview(part).nbytes for part in parts) < _WORTH_SHARING:
        return zlib.compress(b"".join(parts), 1)

    def deflate(part: bytes | memoryview) -> bytes:
        stream = zlib.compressobj(1, wbits=-zlib.MAX_WBITS)
        return stream.compress(part) + stream.flush(zlib.Z_SYNC_FLUSH)

    with ThreadPoolExecutor(2) as threads:
        blocks = threads.map(deflate, parts)
        checksum = reduce(lambda so_far, part: zlib.adler32(part, so_far), parts, 1)
        return b"".join([_ZLIB_HEADER, *blocks, _LAST_BLOCK, checksum.to_bytes(4)])


def read(out: Path, name: str) -> Stored:
    path = path_of(out, name)
    if not path.is_file():
        remedy = "Name the whole output folder of adamkit build."
        raise DataError(Problem(f"There is no {FOLDER}/{path.name}.", str(out), remedy))
    damaged = DataError(Problem("This file is damaged.", str(path), "Build the study again."))
    if not (call := _CALL.fullmatch(path.read_bytes())):
        raise damaged
    if int(call[1]) > FORMAT:
        raise DataError(Problem("A later adamkit wrote this file.", str(path), "Upgrade adamkit."))

    def array(found: Stored) -> Any:
        if "$" not in found:
            return found
        offset, count, width = found["$"]
        return np.frombuffer(arrays, f"<u{width}", count, offset).astype(np.int64)

    try:
        text, _, arrays = zlib.decompress(base64.b64decode(call[2])).partition(b"\n")
        content: Stored = json.loads(text, object_hook=array)
    except (ValueError, zlib.error):
        raise damaged from None
    return content
