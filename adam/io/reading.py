"""What every reader shares: its options, its messages and the making of a Dataset."""

import codecs
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import pandas as pd

from adam.errors import DataError, DataWarning, DefinitionError, Problem, SettingProblem, some
from adam.frames.columns import infer_type, show_value
from adam.metadata import Dataset, Variable
from adam.warning import warn

GIB = 2**30
DecimalMark = Literal[".", ","]
_may_quote: ContextVar[bool] = ContextVar("may_quote", default=True)


@dataclass(frozen=True)
class Options:
    """The options of `adam.io.read`."""

    encoding: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    decimal: DecimalMark | None = None
    infer_types: bool = True

    def __post_init__(self) -> None:
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise DefinitionError(
                    f"There is no encoding {self.encoding!r}. "
                    "Use a name such as utf-8, windows-1252, latin-1 or shift_jis."
                ) from None
        if self.decimal not in (None, ".", ","):
            raise DefinitionError(f"The decimal mark is {self.decimal!r}. Use '.' or ','.")
        if self.header_row is not None and self.header_row < 1:
            raise DefinitionError(f"The header row is {self.header_row}. Rows count from 1.")


def note(place: str | Path, message: str) -> None:
    """Tell of something that was done, and that puts no value in doubt."""
    warnings.warn(f"{place}: {message}", DataWarning, stacklevel=2)


def note_utc(path: Path, name: str) -> None:
    note(path, f"{name} is in UTC. It was read with the same clock times, and without the zone.")


def warn_of_guess(path: Path, cause: str, remedy: str) -> None:
    """The file left a choice open, so the values read may be wrong. A waiver may name the file."""
    warn("file-read-by-guess", f"{path}: {cause}", remedy, values=[path.name])


def damaged_file_error(kind: str, detail: object) -> DataError:
    cause = f"The file is cut short, corrupt or not {kind}: {str(detail).rstrip('.')}."
    return DataError(Problem(cause, remedy="Export or copy it again."))


@contextmanager
def without_quoted_values() -> Iterator[None]:
    """The block's messages show no value of the data, nor which rows have a bad one."""
    token = _may_quote.set(False)
    try:
        yield
    finally:
        _may_quote.reset(token)


def quotation(shown: str) -> str:
    """A piece of the data for a message, if one may be shown."""
    return shown if _may_quote.get() else "(withheld to keep the blind)"


def show_rows(rows: Sequence[int]) -> str:
    """The first few row numbers."""
    distinct = pd.Index(rows).astype(int).unique()  # the cells of a wide row are its fractions
    return f"row{'s' * (len(distinct) > 1)} {some(distinct[:5], total=len(distinct))}"


def show_values(values: pd.Series) -> str:
    """The first few distinct values, text in quotes and shortened."""
    distinct = values.drop_duplicates()
    shown = (
        repr(v if len(v) <= 40 else v[:37] + "...") if isinstance(v, str) else show_value(v)
        for v in distinct.head(5)
    )
    return quotation(some(shown, total=len(distinct)))


def bad_values(values: pd.Series, cause: str, remedy: str, setting: str = "") -> list[Problem]:
    """A problem that shows these values and their rows (the index), if there are any."""
    if values.empty:
        return []
    rows = show_rows(values.index) if _may_quote.get() else ""
    told = f"{cause}: {show_values(values)}.", rows, remedy
    return [SettingProblem(*told, setting=setting) if setting else Problem(*told)]


def check_names(names: Sequence[str]) -> None:
    """Stop on a column name that is blank or, in any letter case, repeated."""
    counts = Counter(name.upper() for name in names)
    if not names:
        raise DataError("There are no columns.")
    DataError.raise_any(
        Problem(f"{count} columns are named {name}.", remedy="Give each its own name.")
        if name
        else Problem("A column has no name.", remedy="Name it or remove it.")
        for name, count in counts.items()
        if count > 1 or not name
    )


def assemble(
    name: str,
    columns: Sequence[tuple[Variable, pd.Series]],
    label: str = "",
    keys: Sequence[str] = (),
) -> Dataset:
    """A dataset with its rows numbered from 1."""
    check_names([variable.name for variable, _ in columns])
    data = pd.DataFrame({variable.name: values for variable, values in columns}, copy=False)
    data.index = pd.RangeIndex(1, len(data) + 1)
    variables = {variable.name: variable for variable, _ in columns}
    return Dataset(name.strip().upper(), data, variables, label, tuple(keys))


def with_narrowest_type(variable: Variable, values: pd.Series) -> tuple[Variable, pd.Series]:
    """A column whose file does not state its type, with the narrowest that holds it."""
    return replace(variable, type=infer_type(values)), values


def note_special_missings(place: str | Path, counts: Mapping[str, int]) -> None:
    if found := {name: count for name, count in counts.items() if count}:
        total = sum(found.values())
        detail = ", ".join(f"{name} {count:,}" for name, count in found.items())
        note(
            place,
            f"{total:,} special missing value{'s' * (total > 1)} (.A to .Z, ._) "
            f"read as missing: {detail}.",
        )
