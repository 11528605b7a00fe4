"""The files of OUT/trace. Each is a script, the only data that a page opened from disk may load.

A file is `adamkitTrace(FORMAT,"name","...")`. The text is base64 of a zlib stream, which holds a
line of JSON and then the bytes of its arrays. In the JSON, {"$": [offset, count, width]} stands
for an array of unsigned little-endian integers.
"""

import base64
import json
import re
import zlib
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
    stream = zlib.compressobj(1)
    pieces = [stream.compress(text.encode() + b"\n"), *(stream.compress(a.data) for a in arrays)]
    packed = base64.b64encode(b"".join([*pieces, stream.flush()]))
    (out / FOLDER).mkdir(exist_ok=True)
    with path_of(out, name).open("wb") as file:
        file.writelines([f'adamkitTrace({FORMAT},{json.dumps(name)},"'.encode(), packed, b'")\n'])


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
