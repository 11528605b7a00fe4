"""Choose a file's format by its extension, and replace files whole or not at all."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

import pandas as pd

from adam.dates.clock import stamp
from adam.errors import AdamkitError, DataError, DefinitionError, Problem
from adam.frames.columns import longest, plain_dataset
from adam.io import dataset_json, delimited, parquet, sas7bdat, xlsx_read, xlsx_write
from adam.io.reading import GIB, DecimalMark, Options
from adam.io.writing import check_for_writing
from adam.io.xpt_read import read_xpt
from adam.io.xpt_write import write_xpt
from adam.metadata import Dataset
from adam.schema.plain import as_dataset

Reader = Callable[[Path, Options], Dataset]
Writer = Callable[[Dataset, BinaryIO, datetime], None]

_READERS: dict[str, tuple[Reader, int]] = {  # with the largest file each takes
    ".xpt": (read_xpt, 10 * GIB),
    ".sas7bdat": (sas7bdat.read_sas7bdat, 10 * GIB),
    ".parquet": (parquet.read_parquet, 10 * GIB),
    ".csv": (delimited.read_csv, 2 * GIB),
    ".xlsx": (xlsx_read.read_xlsx, 2 * GIB),
    ".json": (dataset_json.read_json, 2 * GIB),
    ".ndjson": (dataset_json.read_ndjson, 2 * GIB),
}
_WRITERS: dict[str, Writer] = {
    ".xpt": write_xpt,
    ".parquet": parquet.write_parquet,
    ".csv": delimited.write_csv,
    ".xlsx": xlsx_write.write_xlsx,
    ".json": dataset_json.write_json,
    ".ndjson": dataset_json.write_ndjson,
}
READABLE = tuple(_READERS)
WRITABLE = tuple(_WRITERS)


def read(
    path: str | Path,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    decimal: DecimalMark | None = None,
    infer_types: bool = True,
) -> Dataset:
    """Read a dataset with the metadata that its file has.

    Text is taken as UTF-8 or, with a warning, as Windows-1252, unless `encoding` is given.
    The other options are for CSV and Excel: the worksheet, the row with the names, the decimal
    mark, and whether columns of plain numbers or of ADaM dates are converted from text.
    """
    options = Options(encoding, sheet, header_row, decimal, infer_types)
    return plain_dataset(read_coded(Path(path), options))


def read_coded(path: Path, options: Options | None = None) -> Dataset:
    """As `read`, but with text held as codes."""
    dataset = read_numbered(path, options or Options())
    return replace(dataset, data=dataset.data.reset_index(drop=True))


def read_numbered(path: Path, options: Options) -> Dataset:
    """Read a dataset whose index holds the row numbers that a viewer of the file shows."""
    reader, limit = _READERS[_extension(path, READABLE, "read")]
    with _located(path):
        try:
            size = path.stat().st_size
            if not path.is_file():
                raise DataError("This is not a file. Name the dataset's own file.")
            if size == 0:
                raise DataError("The file is empty. Export or copy it again.")
            if size > limit:
                raise DataError(f"The file is over the limit of {limit // GIB} GiB. Split it.")
            return reader(path, options)
        except FileNotFoundError:
            raise DataError("There is no such file. Check the path.") from None
        except OSError as error:
            raise DataError(f"The file cannot be read: {error.strerror or error}.") from None


def write(
    dataset: Dataset | pd.DataFrame,
    path: str | Path,
    *,
    label: str | None = None,
    labels: Mapping[str, str | None] | None = None,
    created: datetime | None = None,
) -> None:
    """Write a dataset, or raise with all that the format cannot hold and leave the path as it was.

    Equal datasets give equal bytes. Formats that carry a time get `clock.stamp(created)`.
    A DataFrame is named after the file. `label` is the dataset's, and `labels` are by variable.

        write(frame, "adsl.xpt", labels={"SMOKER": "Smokes at Baseline"})
    """
    path = Path(path)
    extension = _extension(path, WRITABLE, "write")
    time = stamp(created)
    with _located(path):
        if not isinstance(dataset, Dataset):
            dataset = as_dataset(dataset, path.stem, keys=())  # a file states no guessed keys
        dataset, problems = check_for_writing(as_dataset(dataset, label=label, labels=labels))
        if extension == ".xpt" and dataset.name.upper() != path.stem.upper():
            problems.append(
                Problem(
                    f"An XPT file must be named after its dataset, {dataset.name}.",
                    remedy=f"Write it to {dataset.name.lower()}.xpt or rename the dataset.",
                )
            )
        with _replacing(path) as file:
            try:
                _WRITERS[extension](dataset, file, time)
            except DataError as error:
                problems.extend(error.problems)
            DataError.raise_any(problems)


def convert(
    source: str | Path,
    target: str | Path,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    decimal: DecimalMark | None = None,
) -> Dataset:
    """Write the dataset in `source` to `target`, and return it. The options are those of `read`."""
    source, target = Path(source), Path(target)
    extension = _extension(target, WRITABLE, "write")
    if source.exists() and target.exists() and source.samefile(target):
        raise DefinitionError(
            Problem("This is the source itself.", str(target), "Name a new file.")
        )
    dataset = read_coded(source, Options(encoding, sheet, header_row, decimal))
    # Text can take more bytes in UTF-8 than the source gave it.
    variables = {
        name: replace(v, length=max(v.length, longest(dataset.data[name]))) if v.length else v
        for name, v in dataset.variables.items()
    }
    name = target.stem.upper() if extension == ".xpt" else dataset.name
    dataset = replace(dataset, name=name, variables=variables)
    write(dataset, target)
    return plain_dataset(dataset)


def _extension(path: Path, known: tuple[str, ...], verb: str) -> str:
    extension = path.suffix.strip().lower()
    if extension not in known:
        kind = f"{extension} files" if extension else "a file without an extension"
        raise DefinitionError(
            Problem(f"Cannot {verb} {kind}.", str(path), f"Use one of: {', '.join(known)}.")
        )
    return extension


@contextmanager
def _located(path: Path) -> Iterator[None]:
    try:
        yield
    except AdamkitError as error:
        raise error.within(str(path)) from None


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    """A scratch file beside `path` that takes its place once it is complete."""
    scratch = path.with_name(f".{uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise DataError(
            Problem(
                f"The file cannot be written: {error.strerror or error}.",
                remedy="Close it in other programs, and check the folder's rights and free space.",
            )
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()
