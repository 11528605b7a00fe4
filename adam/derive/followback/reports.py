"""What each source record says of a day: its date, its interview and its amount."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from adam.dates.iso8601 import complete_dates
from adam.derive.followback.amounts import Alcohol
from adam.derive.moments import dates_of
from adam.errors import DataError, Problem, some
from adam.expression import evaluate, variables_in
from adam.expression.literals import distinct_values
from adam.expression.values import as_kind
from adam.frames.columns import TEXT, show_records
from adam.frames.keys import by_value
from adam.frames.spellings import plain_spelling
from adam.warning import warn

DAY = ["USUBJID", "ADT"]
REPORT = [*DAY, "INTERVIEW"]
SUBSTANCE = ("SUTRT", "SUDECOD", "SUCLAS", "SUSCAT")
CONTEXT = ("SUOCCUR", "SUDOSTXT", "SUENDTC", "SUCAT", *SUBSTANCE, "VISITNUM", "VISIT")
"""The variables that are read wherever the source has them."""
_METHOD = re.compile("tlfb|follow|timeline", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """The arguments of `add_daily_records` that say how to read a record."""

    date: str
    amount: str
    unit: str | None
    interview: str | None
    alcohol: Alcohol | None

    @property
    def variables(self) -> list[str]:
        return variables_in(self.date, self.amount, self.unit, self.interview)

    def takes_occurrence(self, records: pd.DataFrame) -> bool:
        """An `amount` that reads SUOCCUR has its own rule for it."""
        return "SUOCCUR" in records and "SUOCCUR" not in variables_in(self.amount)

    def occurs(self, records: pd.DataFrame, answer: str) -> pd.Series:
        """Where SUOCCUR is this answer, in any spelling."""
        if not self.takes_occurrence(records):
            return pd.Series(False, records.index)
        values, wanted = records["SUOCCUR"], plain_spelling(answer)
        return values.isin([v for v in distinct_values(values) if plain_spelling(str(v)) == wanted])

    def reports(self, records: pd.DataFrame, covered: bool) -> pd.DataFrame:
        """USUBJID, ADT, INTERVIEW and AVAL, with the index of the records."""
        days, asked = dates_of(records, self.date), dates_of(records, self.interview or "missing")
        given = self._given(records)
        amounts = self._converted(records, given)
        # An export of use days alone has one blank record for an interview that found no use.
        placeholder = days.isna() & ~(given > 0) & covered
        faults = {
            "An amount is negative": given < 0,
            "A day is after its interview": days > asked,
            "A record has no day": days.isna() & ~placeholder,
            "An amount has no unit, or a volume no strength from 0 to 100": given.notna()
            & amounts.isna(),
        }
        refuse(records, self.variables, faults)
        self._warn_of_spans(records, days, given > 0 if covered else given.notna())
        return records[["USUBJID"]].assign(ADT=days, INTERVIEW=asked, AVAL=amounts)[~placeholder]

    def _given(self, records: pd.DataFrame) -> pd.Series:
        given = as_kind(evaluate(records, self.amount), "number", "`amount`")
        if not (denied := self.occurs(records, "N")).any():
            return given
        if not variables_in(self.amount):
            return given.mask(denied, 0.0)
        warn(
            "value-kept",
            "SUOCCUR says that there was no use, but the amount is above 0. The amount is taken.",
            "Correct the source, or give an `amount` that reads SUOCCUR.",
            records=records[denied & (given > 0)],
            variables=["SUOCCUR", *variables_in(self.date, self.amount)],
        )
        return given.mask(denied & given.isna(), 0.0)

    def _converted(self, records: pd.DataFrame, given: pd.Series) -> pd.Series:
        if not self.unit:
            return given
        if self.alcohol:
            return self.alcohol.drinks(records, given, self.unit)
        found = records[self.unit][given > 0]
        if len(units := distinct_values(found)) > 1:
            raise DataError(f"{self.unit} has several units ({some(units)}). Convert them to one.")
        if units:
            warn(
                "unit-missing",
                f"An amount has no {self.unit}, and is taken to be in {units[0]} like the others.",
                "Fill in the unit with the source's `recode`, or set `unit: null` if all amounts "
                "are in one unit.",
                records=records.loc[found.index[found.isna()]],
                variables=[self.unit, *variables_in(self.date, self.amount)],
            )
        return given

    def _warn_of_spans(self, records: pd.DataFrame, days: pd.Series, counted: pd.Series) -> None:
        if "SUENDTC" not in records or records["SUENDTC"].dtype != TEXT:
            return
        if variables_in(self.date) != ["SUSTDTC"]:
            return
        ends = records["SUENDTC"]
        # An occasion that runs past midnight belongs to the day on which it began.
        overnight = by_value(ends, lambda text: text.str.contains("T", na=False).astype(float))
        later = (complete_dates(ends) - days).dt.days > overnight
        warn(
            "records-left-out",
            "A record spans several days, and only the first of them is counted.",
            "Give each day a record of its own, or leave such records out with `where`.",
            records=records[later & counted],
            variables=["SUSTDTC", "SUENDTC"],
        )

    def warn_of_unknown_amounts(self, records: pd.DataFrame) -> None:
        """`records` are those with no amount, on a day that is left without one."""
        shown = variables_in(self.date, self.amount)
        consequence = "so the day is not observed and does not count against abstinence."
        if "SUDOSTXT" in records:
            in_words = records["SUDOSTXT"].notna()
            warn(
                "result-not-numeric",
                f"An amount is given only in words, {consequence}",
                "Give `amount` an expression that turns SUDOSTXT into a number.",
                records=records[in_words],
                variables=["SUDOSTXT", *shown],
            )
            records = records[~in_words]
        warn(
            "left-missing",
            f"SUOCCUR says that there was use, but there is no amount, {consequence}",
            "State the amount of such a day in `amount`, as in coalesce(SUDOSE, 1), or count "
            "days of use with `amount: 1`.",
            records=records[self.occurs(records, "Y")],
            variables=["SUOCCUR", *shown],
        )

    def warn_of_substances(self, records: pd.DataFrame, where: str | None, code: str) -> None:
        beverage = self.alcohol.variables if self.alcohol else []
        named = {*variables_in(where, self.amount), *beverage}
        if "SUTRT" not in records or named & set(SUBSTANCE):
            return
        substances = [str(each) for each in distinct_values(records["SUTRT"])]
        if len(plain := set(map(plain_spelling, substances))) < 2:
            return
        if "SUCAT" in named and not any(
            _METHOD.search(str(each)) for each in distinct_values(records["SUCAT"])
        ):
            return  # the category is a class of substances
        units = distinct_values(records[self.unit]) if self.unit else []
        in_drinks = self.alcohol or [plain_spelling(str(each)) for each in units] == ["drink"]
        if in_drinks and not plain & {"alcohol", "ethanol"}:
            return  # they are beverages
        warn(
            "parameters-pooled",
            f"{code} pools several substances: SUTRT has {some(substances)}.",
            "Name the substances that count in `where`.",
            variables=["SUTRT"],
            values=[code],
        )


def refuse(records: pd.DataFrame, shown: list[str], faults: Mapping[str, pd.Series]) -> None:
    DataError.raise_any(
        Problem(f"{cause}: {show_records(records[rows], shown)}.", remedy="Correct the source.")
        for cause, rows in faults.items()
        if rows.any()
    )
