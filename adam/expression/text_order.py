"""The one check of text that is put in order: the alphabet may not be the order that is meant.

Whatever orders text computes its result again in each rival order, and warns where that differs.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from adam.expression.syntax import Node, names_in
from adam.frames.columns import NUMBER, TEXT
from adam.frames.keys import Distinct, value_ranks
from adam.warning import Code, warn

_ISO_8601 = r"(\d{4}(-\d\d(-\d\d(T.*)?)?|---\d\d.*)?|\d\d:\d\d(:.*)?)"
_SCALES = re.compile(
    r"A?VISIT|EPOCH|APHASE|APERIODC|AVALC|BASEC|\w\w(STRESC|ORRES)|.*CAT?\d|.*GR\d"
    r"|.*(TPT|SEV|REL|OUT|TOXGR|NRIND)"
)
"""Variables whose values have an order of their own."""
_LABELS = re.compile(
    r".*(ID|TERM|DECOD|TRT|TEST|CD|SYS|SOC|LLT|CAT|SPEC|LOC|LAT|POS|NAM|DOM|VAR|TYPE)|PARAM"
)
"""Variables that name something, so that any fixed order will do."""
_RISING_WITH_THE_ALPHABET = (
    {"n", "y"},
    {"no", "yes"},
    {"mild", "moderate", "severe"},
    {"negative", "positive"},
    {"absent", "present"},
)


@dataclass(frozen=True)
class Rival:
    """Another order that may be the one meant, as a number for each record."""

    places: pd.Series
    code: Code
    cause: str
    remedy: str

    def warn(self, records: pd.DataFrame, variables: list[str]) -> None:
        warn(self.code, self.cause, self.remedy, records=records, variables=variables)


def numeric_twins(data: pd.DataFrame, names: list[str]) -> list[str]:
    """The variables that number these, as AVISITN does AVISIT."""
    twins = (name + suffix for name in names for suffix in ("N", "NUM"))
    return [name for name in twins if name in data and data[name].dtype == NUMBER]


def rival_orders(
    values: pd.Series, written: Node, data: pd.DataFrame | None = None, *, decisive: bool = True
) -> Iterator[Rival]:
    """The orders other than the alphabet's that these values of an expression may have.

    Words that are not `decisive`, such as those that break a tie, are doubted only if they are
    on a scale. `data` may have the numbers of the values. With `text()` the alphabet is meant.
    """
    if values.dtype != TEXT or (written.kind == "call" and written.value == "text"):
        return
    name = next(iter(names_in(written)), "The value").removeprefix("this.")
    if name.endswith("DTC"):
        return
    distinct = Distinct(values)
    texts = distinct.values.dropna()
    if len(texts) < 2 or texts.str.fullmatch(_ISO_8601).all():
        return
    alphabet = f"If the alphabet is meant, write text({name})."

    def by_record(places: pd.Series) -> pd.Series:
        return distinct.spread(places.astype(NUMBER).reindex(distinct.values.index))

    def as_numbers(places: pd.Series, remedy: str) -> Iterator[Rival]:
        if not places[texts.sort_values().index].is_monotonic_increasing:
            cause = f"{name} is text, so its numbers are ordered digit by digit, 10 before 9."
            yield Rival(by_record(places), "numbers-as-text", cause, f"{remedy} {alphabet}")

    numbers = pd.to_numeric(texts.astype(object), errors="coerce")
    if numbers.notna().all():
        remedy = (
            f"Write number({name}), or make it a number with the source's `types`, which applies "
            "after that source's own `where`."
        )
        yield from as_numbers(numbers, remedy)
        return
    on_scale = _SCALES.fullmatch(name)
    if _LABELS.fullmatch(name) and not on_scale:
        return
    cause = f"{name} is ordered by the alphabet, and that decides the result."
    if data is not None and (twins := numeric_twins(data, [name])):
        twin = data[twins[0]]
        if twin.notna().equals(values.notna()):
            yield Rival(twin, "order-not-stated", cause, f"Use {twins[0]}. {alphabet}")
            return
    remedy = "Give its values numbers with add_recode, and use those."
    yield from as_numbers(_natural_places(texts), remedy)
    words = texts.str.replace(r"[\d.]+", "", regex=True).str.casefold()
    if (on_scale or decisive) and not any({*words} <= each for each in _RISING_WITH_THE_ALPHABET):
        # Any other order would do as the rival. The reverse differs wherever words decide.
        places = alphabetical_places(texts)
        backwards = places - (places.max() + 1) * alphabetical_places(words)
        yield Rival(by_record(backwards), "order-not-stated", cause, f"{remedy} {alphabet}")


def alphabetical_places(texts: pd.Series) -> pd.Series:
    """Numbers that rise as the texts do, and are missing where they are."""
    places = pd.Series(value_ranks(texts)[0], texts.index, NUMBER)
    return places.where(places > 0)


def _natural_places(texts: pd.Series) -> pd.Series:
    """In the order of the alphabet, but with Week 9 before Week 10."""
    padded = texts.astype(object).str.replace(
        r"(?<![\d.])\d+", lambda digits: digits[0].zfill(20), regex=True
    )
    return alphabetical_places(padded)
