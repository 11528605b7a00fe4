"""Give a file's columns their SDTM names, values and types. The index holds row numbers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd
import pyarrow.compute as pc

from adam.errors import DataError, Problem, collecting, suggest
from adam.expression.literals import check_literals
from adam.frames.coded_text import as_coded_text
from adam.frames.columns import DTYPES, TEXT, as_text, compact, infer_type
from adam.frames.keys import by_value
from adam.io.reading import DecimalMark, bad_values, note, show_rows, without_quoted_values
from adam.io.spelling import decimal_mark, parse_numbers, parse_temporal, spell_number, to_text
from adam.metadata import Dataset, Variable, VariableType
from adam.warning import concerning, without_warnings
from sdtm_maps import standard
from sdtm_maps.dates import to_iso
from sdtm_maps.near_misses import warn_if_misspelt, warn_of_missing_codes
from sdtm_maps.source import Source

Column = tuple[Variable, pd.Series]
_IF_QUALIFIER = "If it is a qualifier that no record has yet, list it under `optional`. "
_NUMBERS = ("integer", "float")


@dataclass
class MappedDomain:
    """A domain on its way from a file. A column that could not be converted is `unusable`."""

    domain: str
    path: Path
    label: str = ""
    columns: dict[str, Column] = field(default_factory=dict)
    unusable: set[str] = field(default_factory=set)
    withheld: dict[str, Column] = field(default_factory=dict)
    """Under a blind, the file's values of the columns that hold stand-ins."""
    secret: set[str] = field(default_factory=set)
    """Under a blind, the other columns that no message may quote."""

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame({name: c[1] for name, c in self.columns.items()}, copy=False)

    def true_frame(self) -> pd.DataFrame:
        """With the withheld values, to tell records apart and never to show."""
        return self.frame().assign(**{name: c[1] for name, c in self.withheld.items()})

    def quotable(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name not in self.withheld and name not in self.secret]


@contextmanager
def in_secret() -> Iterator[None]:
    """For work on values that could tell an arm. A warning would quote them, so there is none."""
    with without_quoted_values(), without_warnings():
        yield


def with_sdtm_names(
    domain: str,
    path: Path,
    dataset: Dataset,
    source: Source,
    is_secret: Callable[[str], bool] = lambda _: False,
) -> MappedDomain:
    """The file's rows under their SDTM names, in capitals."""
    data = _without_duplicates(dataset.data, path) if source.duplicates == "drop" else dataset.data
    found = [name.upper() for name in data.columns]
    problems = [
        Problem(f"`rename` names {name}, which the file lacks.", remedy=suggest(name, found))
        for name in source.rename
        if name not in found
    ]
    table = MappedDomain(domain, path, dataset.label)

    def add(variable: Variable, values: pd.Series) -> None:
        if variable.name in table.columns:
            remedy = "Rename the file's own column to something else."
            problems.append(Problem(f"Two columns would be named {variable.name}.", "", remedy))
        table.columns[variable.name] = variable, values.rename(variable.name)

    for old, variable in dataset.variables.items():
        values = data[old]
        new = source.rename.get(old.upper(), old.upper())
        names = [new] if isinstance(new, str) else new
        is_recoded = variable.type != "text" and {*names} <= {*source.recode}
        if source.missing and not is_recoded and not any(map(is_secret, names)):
            warn_of_missing_codes(data, old, source)
        if source.missing and variable.type == "text":
            values = values.mask(
                by_value(values, lambda text: text.str.strip().isin(source.missing))
            )
        for name in names:
            # A length tells how one format stored the text, and other formats have none.
            display = "" if variable.type == "text" else variable.format
            add(replace(variable, name=name, length=None, format=display), values)
    for name, value in source.constants.items():
        if isinstance(value, str):
            add(Variable(name), as_text(pd.Series(value, data.index, TEXT)))
        else:
            add(Variable(name, type="float"), pd.Series(value, data.index, "float64"))
    DataError.raise_any(problems)
    return table


def _without_duplicates(data: pd.DataFrame, path: Path) -> pd.DataFrame:
    repeats = data.duplicated()
    if repeats.any():
        rows = show_rows(data.index[repeats])
        note(path, f"Dropped {repeats.sum():,} of the rows, which repeat earlier ones: {rows}.")
    return data[~repeats]


def convert_columns(table: MappedDomain, source: Source, problems: list[Problem]) -> None:
    """Recode each column, then give it its type."""
    place = str(table.path)
    columns = {name: each for name, each in table.columns.items() if name not in table.withheld}
    table.unusable.update(columns)
    recoded: dict[str, Column] = {}
    for name, column in columns.items():
        with collecting(problems, place), in_secret() if name in table.secret else nullcontext():
            recoded[name] = _recoded(*column, source) if name in source.recode else column
    kinds = {name: _type(variable, table.domain, source) for name, (variable, _) in recoded.items()}
    spelt = [n for n, (v, _) in recoded.items() if v.type == "text" and kinds[n] in _NUMBERS]
    decimal = source.decimal
    with collecting(problems, place):
        decimal = decimal or decimal_mark(recoded[name][1] for name in spelt)
    for name, (variable, values) in recoded.items():
        if decimal is None and name in spelt:
            continue
        with collecting(problems, place), in_secret() if name in table.secret else nullcontext():
            values = _converted(values, variable.type, kinds[name], source, decimal, table.path)
            values = compact(values)
            kind = kinds[name]
            if kind in _NUMBERS and name not in source.types:
                kind = infer_type(values)
            same_sort = kind == variable.type or {kind, variable.type} <= set(_NUMBERS)
            display = variable.format if same_sort else ""
            label = source.labels.get(name, variable.label)
            table.columns[name] = (
                replace(variable, type=kind, format=display, label=label),
                values,
            )
            table.unusable.remove(name)
            is_padded_by_sas = name.endswith(("IDVARVAL", "SPID"))
            if kind == "text" and not is_padded_by_sas and name not in table.secret:
                _warn_of_padding(values, table.path)


def _warn_of_padding(text: pd.Series, path: Path) -> None:
    """The value is kept, as ADaM must copy it unchanged, but no rule for MILD finds " MILD"."""
    terms = as_coded_text(text).terms
    padded = terms.filter(pc.not_equal(terms, pc.utf8_trim_whitespace(terms))).to_pylist()
    if padded and (rows := text.isin(padded)).any():
        cause = f"{text.name} has spaces around values, which count when values are compared"
        [problem] = bad_values(text[rows], cause, "Remove them, or `recode` them.")
        note(f"{path}, {problem.where}", f"{problem.cause} {problem.remedy}")


def _recoded(variable: Variable, values: pd.Series, source: Source) -> Column:
    def spell(value: str | float | None) -> str | None:
        return spell_number(value) if isinstance(value, float | int) else value

    listed = source.recode[variable.name]
    codes = {(spell(old) or "").strip(): spell(new) for old, new in listed.items()}
    text = to_text(values, variable.type)
    old = by_value(text, lambda each: each.str.strip().fillna(""))
    known = old.isin(list(codes))
    if source.unlisted == "error":
        DataError.raise_any(
            bad_values(
                text[~known & (old != "")],
                f"{variable.name} has values that its `recode` does not list",
                "List them (in quotes, if they begin with 0), or set `unlisted` to keep.",
            )
        )
    else:
        with concerning("recode", variable.name):
            settled = old.isin([each for each in ("", *codes.values()) if each not in codes])
            others = old.mask(settled | (old == "")).to_frame(variable.name)
            check_literals(others, variable.name, filter(None, codes), may_be_absent=True)
    new = as_text(old.map(codes).astype(TEXT).where(known, text))
    targets = [value for value in listed.values() if value is not None]
    all_numbers = not any(isinstance(value, str) for value in targets)
    if all_numbers and (variable.type in _NUMBERS or (targets and new[~known].isna().all())):
        return replace(variable, type="float", format=""), parse_numbers(new, ".", variable.name)
    return replace(variable, type="text", format=""), new


def type_after_mapping(variable: Variable, domain: str, source: Source) -> VariableType:
    """The type that a column gets, as far as the settings tell without its values."""
    targets = [new for new in source.recode.get(variable.name, {}).values() if new is not None]
    if targets:
        is_text = any(isinstance(new, str) for new in targets)
        variable = replace(variable, type="text" if is_text else "float")
    return _type(variable, domain, source)


def _type(variable: Variable, domain: str, source: Source) -> VariableType:
    if variable.name in source.types:
        return source.types[variable.name]
    if standard.is_numeric(variable.name, domain):
        return "float"
    return "text" if standard.is_text(variable.name) else variable.type


def _converted(
    values: pd.Series,
    held: VariableType,
    wanted: VariableType,
    source: Source,
    decimal: DecimalMark | None,
    path: Path,
) -> pd.Series:
    name = str(values.name)
    if wanted in _NUMBERS:
        if held not in _NUMBERS:
            values = parse_numbers(to_text(values, held), decimal or ".", path)
        if wanted == "integer":
            fractions = values[values % 1 > 0]
            cause = f"{name} is not a whole number"
            DataError.raise_any(bad_values(fractions, cause, "Correct it, or make its type float."))
        return values
    if held == wanted != "text":
        return values
    text = to_text(values, held)
    style = source.dates.get(name) if isinstance(source.dates, dict) else source.dates
    named = isinstance(source.dates, dict) and name in source.dates
    if name.endswith("DTC") or wanted in ("date", "datetime") or named:
        text = to_iso(text, style, path)
    return text if wanted == "text" else parse_temporal(text, wanted)


def add_absent(table: MappedDomain, source: Source) -> None:
    index = next(iter(table.columns.values()))[1].index
    for name in source.optional:
        if name not in table.columns:
            warn_if_misspelt(name, table.domain, table.columns, source)
            kind = _type(Variable(name), table.domain, source)
            empty = pd.Series(float("nan"), index, DTYPES[kind], name)
            table.columns[name] = Variable(name, source.labels.get(name, ""), kind), empty


def unknown_variables(table: MappedDomain, source: Source) -> list[Problem]:
    """Settings that name a variable which the domain does not have."""
    dates = source.dates if isinstance(source.dates, dict) else {}
    named: dict[str, Iterable[str]] = {
        "recode": source.recode,
        "dates": dates,
        "future_dates": source.future_dates if isinstance(source.future_dates, dict) else {},
        "types": source.types,
        "labels": source.labels,
    }
    return [
        Problem(
            f"`{setting}` names {name}, which {table.domain} lacks.",
            str(table.path),
            f"{_IF_QUALIFIER if source.supplemental else ''}{suggest(name, table.columns)}",
        )
        for setting, names in named.items()
        for name in names
        if name not in table.columns
    ]
