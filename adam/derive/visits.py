"""Analysis visits, by window or by collected visit, and the record analysed at each."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Protocol

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field

from adam.derive.arguments import Names, NewName, Order
from adam.derive.collected_visits import places_by_visit, warn_of_records_without_visit
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.findings import has_value, parameter_keys
from adam.derive.frames import need, put
from adam.derive.phrases import in_words, value_phrase
from adam.derive.pooling import warn_of_pooled_groups
from adam.derive.positions import flag_one
from adam.derive.variables import codelist_of
from adam.expression import Condition, select
from adam.expression.values import as_kind
from adam.frames.columns import normalise
from adam.frames.keys import values_at
from adam.metadata import Codelist, Term
from adam.settings import Settings


class Visit(Settings):
    """An analysis visit."""

    name: str
    """AVISIT."""
    number: float
    """AVISITN."""
    low: int | None = None
    """The window's first day. With `high` alone, the window has no first day."""
    high: int | None = None
    """The window's last day. With `low` alone, the window has no last day."""
    target: int | None = None
    """The planned day."""
    collected: Names = ()
    """Values of VISIT that belong here whatever their day."""

    @property
    def has_window(self) -> bool:
        return self.low is not None or self.high is not None

    @property
    def days(self) -> tuple[float, float]:
        return (
            -np.inf if self.low is None else self.low,
            np.inf if self.high is None else self.high,
        )

    @property
    def range_words(self) -> str:
        return self.range_text.replace("<=", "at most ").replace(">=", "at least ")

    @property
    def range_text(self) -> str:
        if self.low is None:
            return "" if self.high is None else f"<={self.high}"
        return f">={self.low}" if self.high is None else f"{self.low} to {self.high}"


def _consistent(visits: Sequence[Visit]) -> Sequence[Visit]:
    faults = [f"{v.name} ends before it starts." for v in visits if v.days[0] > v.days[1]]
    for one, other in combinations(visits, 2):
        pair = f"{one.name} and {other.name}"
        if one.name == other.name or one.number == other.number:
            faults.append(f"{pair} share a name or number.")
        if set(one.collected) & set(other.collected):
            faults.append(f"{pair} claim the same collected visit.")
        overlap = max(one.days[0], other.days[0]) <= min(one.days[1], other.days[1])
        if one.has_window and other.has_window and overlap:
            faults.append(f"The windows of {pair} overlap.")
    if faults:
        raise ValueError(" ".join(faults))
    return sorted(visits, key=lambda visit: visit.number)


Visits = Annotated[Sequence[Visit], Field(min_length=1), AfterValidator(_consistent)]


def visit_columns(
    visits: Sequence[Visit], numbers: pd.Series, days: pd.Series | None
) -> dict[str, pd.Series]:
    """The visit and window variables of records at these visit numbers."""
    table = {"AVISIT": [v.name for v in visits], "AVISITN": [v.number for v in visits]}
    columns = {name: normalise(pd.Series(values)) for name, values in table.items()}
    if any(visit.has_window for visit in visits):
        columns["AWRANGE"] = normalise(pd.Series([visit.range_text for visit in visits]))
        columns["AWLO"] = pd.Series([visit.low for visit in visits], dtype=float)
        columns["AWHI"] = pd.Series([visit.high for visit in visits], dtype=float)
    if any(visit.target is not None for visit in visits):
        columns["AWTARGET"] = pd.Series([visit.target for visit in visits], dtype=float)
    if len(columns) > 2:
        columns["AWU"] = normalise(pd.Series(["DAYS"] * len(visits)))
    places = pd.Index(table["AVISITN"]).get_indexer(numbers)
    rows = {name: values_at(each, places, numbers.index) for name, each in columns.items()}
    if "AWTARGET" in rows and days is not None:
        skips_day_zero = str(days.name).endswith("DY") & (days * rows["AWTARGET"] < 0)
        rows["AWTDIFF"] = (days - rows["AWTARGET"]).abs() - skips_day_zero
    return rows


class Numbered(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def number(self) -> float: ...


def visit_codelists(visits: Sequence[Numbered]) -> tuple[Codelist, Codelist]:
    numbers = Codelist("AVISITN", tuple(Term(visit.number, visit.name) for visit in visits))
    return codelist_of("AVISIT", (visit.name for visit in visits)), numbers


@step
def add_visits(
    data: pd.DataFrame, *, visits: Visits, day: str = "ADY", unassigned: Condition | None = None
) -> pd.DataFrame:
    """AVISIT and AVISITN; with windows or targets, also the AW variables that show them.

    A record goes to the visit that lists its VISIT under `collected`, in any case and spacing, or
    else to the window that holds its `day`. One that fits neither keeps a blank visit. That draws
    a warning unless it meets `unassigned`, has no result, or is of a visit that plans seldom
    analyse: unscheduled, screening, run-in, follow-up, early termination where there are no
    windows, or an unlisted one wholly before or after the windows.
    """
    by_name = any(visit.collected for visit in visits)
    by_day = any(visit.has_window or visit.target is not None for visit in visits)
    sources = [name for name, used in (("VISIT", by_name), (day, by_day)) if used]
    _describe_visits(visits, day, sources)
    need(data, *sources)
    numbers = pd.Series(np.nan, data.index)
    windows = [visit for visit in visits if visit.has_window]
    if windows and data[day].notna().any():
        # A computed day may miss a window's edge by floating-point noise.
        days = as_kind(data[day], "number", "`day`").round(9)
        for visit in windows:
            numbers[days.between(*visit.days)] = visit.number
    if by_name:
        places = places_by_visit(data, [visit.collected for visit in visits])
        for place, visit in enumerate(visits):
            numbers[places == place] = visit.number
    warn_of_records_without_visit(
        data,
        numbers.notna(),
        names=[name for visit in visits for name in (visit.name, *visit.collected)],
        day=day,
        windows=[visit.days for visit in windows],
        unassigned=unassigned,
    )
    return put(data, **visit_columns(visits, numbers, data[day] if by_day else None))


def _describe_visits(visits: Sequence[Visit], day: str, sources: list[str]) -> None:
    named = [
        f"'{visit.name}' if VISIT is {in_words(map(value_phrase, visit.collected), 'or')}"
        for visit in visits
        if visit.collected
    ]
    windows = [f"'{v.name}' if {day} is {v.range_words}" for v in visits if v.has_window]
    rule = ". Otherwise ".join("; ".join(part) for part in (named, windows) if part)
    names, numbers = visit_codelists(visits)
    describe("AVISIT", f"{rule}.", sources=sources, codelist=names)
    describe("AVISITN", "The number of AVISIT.", sources=["AVISIT"], codelist=numbers)
    targets = [f"{v.target} at {v.name}" for v in visits if v.target is not None]
    rules = {}
    if windows:
        ranges = (f"'{v.range_text}' at {v.name}" for v in visits if v.has_window)
        rules["AWRANGE"] = f"The days of the window: {in_words(ranges)}."
        rules["AWLO"] = "The first day of AWRANGE; missing if it has none."
        rules["AWHI"] = "The last day of AWRANGE; missing if it has none."
    if targets:
        rules["AWTARGET"] = f"The planned day: {in_words(targets)}."
        rule = f"The number of days between {day} and AWTARGET, without sign."
        describe("AWTDIFF", rule, sources=[day, "AWTARGET"], type="integer")
    if rules:
        rules["AWU"] = "'DAYS' where AVISIT is filled."
    for name, rule in rules.items():
        describe(name, rule, sources=["AVISIT"])


@step
def add_analysis_flag(
    data: pd.DataFrame,
    *,
    name: NewName = "ANL01FL",
    by: Names | None = None,
    where: Condition | None = None,
    order: Order = ("AWTDIFF",),
) -> pd.DataFrame:
    """Y on the one record analysed at each visit: the first in `order` that has a value.

    `by` defaults to subject, parameter, BASETYPE and APERIOD (if present) and AVISITN. The default
    order takes the record nearest the target day; add `ADY desc` to let the later of two win.
    """
    keys = [*parameter_keys(data), *(["APERIOD"] if "APERIOD" in data else []), "AVISITN"]
    eligible = f"AVISITN is not missing and {has_value(data)}"
    eligible += f" and ({where})" if where else ""
    flagged = flag_one(data, name, keys if by is None else by, order, eligible, "first")
    if by is not None:
        warn_of_pooled_groups(data[select(data, eligible)], by, name)
    return flagged
