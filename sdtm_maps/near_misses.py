"""Settings of a source that nearly match what the file has, and so do less than is meant."""

from collections.abc import Collection

import pandas as pd

from adam.errors import some
from adam.frames.columns import NUMBER, TEXT, is_sequence, show_value
from adam.frames.spellings import is_slip_of, plain_spelling
from adam.standards import standard_variable
from adam.warning import concerning, warn
from sdtm_maps.source import Source


def warn_of_missing_codes(data: pd.DataFrame, name: str, source: Source) -> None:
    """Warn of a value that is a code of `missing` in another spelling, or as a number."""
    upper = name.upper()
    # Na is sodium, and the others count records and days.
    if upper.endswith(("TESTCD", "TEST", "DY", "NUM")) or is_sequence(upper):
        return
    codes = pd.to_numeric(pd.Series(source.missing, dtype=object), errors="coerce").dropna()
    values = data[name]
    if values.dtype == NUMBER:
        others = sorted(values[values.isin(codes)].unique())
        remedy = (
            f"`missing` applies to text. Give {name} a `recode` to null, with `unlisted: keep`."
        )
    elif values.dtype == TEXT:
        texts = pd.Series(values.dropna().unique(), dtype=object)
        texts = texts[~texts.str.strip().isin(source.missing)]
        is_code = pd.to_numeric(texts.str.replace(",", "."), errors="coerce").isin(codes)
        short = texts[texts.str.len() <= max(map(len, source.missing)) + 2]
        alike = short[short.map(_plain).isin(map(_plain, source.missing))]
        others, remedy = sorted({*texts[is_code], *alike}), "List each spelling under `missing`."
    else:
        return
    if others:
        with concerning("missing"):
            warn(
                "other-spelling",
                f"`missing` does not match {some(map(show_value, others))}, which {name} has.",
                remedy,
                records=data[values.isin(others)],
                variables=[name],
                values=map(show_value, others),
            )


def _plain(code: str) -> str:
    return plain_spelling(code).replace("/", "")


def warn_if_misspelt(name: str, domain: str, present: Collection[str], source: Source) -> None:
    """An optional variable that is misspelt is empty, though the data have its values."""
    near = [each for each in present if each not in source.optional and is_slip_of(name, each)]
    if near and not standard_variable(name):
        with concerning("optional"):
            warn(
                "value-not-found",
                f"{domain} has no {name}, so it is added empty.",
                f"Did you mean {some(near)}?",
                variables=[name],
            )
