"""Endpoints over windows of days."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from adam.dates.cutoff import is_after_cutoff, until_cutoff
from adam.derive.arguments import Frame
from adam.derive.computed import as_parameter, refuse_existing_parameters
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_links,
    describe_records,
    describe_where,
    is_gathering_links,
)
from adam.derive.followback import doubts
from adam.derive.followback.fallback import Fallback, answers_in
from adam.derive.followback.flags import refuse_unlisted
from adam.derive.followback.measures import MEASURES, TOTALS, WHO_LEVELS, Code
from adam.derive.followback.undecided import warn_of_undecided
from adam.derive.followback.windows import (
    Window,
    Windows,
    check_anchors,
    describe_windows,
    last_day_rule,
)
from adam.derive.frames import added_to, append, as_step_input, flag, need, of_known_subjects
from adam.derive.joins import ROW, by_position
from adam.derive.phrases import in_words
from adam.derive.scopes import parameter_scope
from adam.errors import DataError, DefinitionError
from adam.expression import Condition, compare, select, variables_in
from adam.expression.literals import check_literals, without_literal_checks
from adam.frames.arrays import Array
from adam.frames.coded_text import few_texts
from adam.frames.columns import identifiers, show_records
from adam.frames.keys import by_value, positions_in, repeats, sorted_by, values_at
from adam.frames.noise import merge_near
from adam.warning import warn

_FLAGGED = "HEAVYFL = 'Y'"
WhoLimits = Mapping[str, tuple[float, float, float]]


@step
def add_window_records(
    data: pd.DataFrame,
    *,
    of: str,
    subjects: Frame,
    windows: Windows,
    min_days: Annotated[Mapping[Code, Annotated[int, Field(ge=0)]], Field(min_length=1)],
    at_risk: Condition | None = None,
    heavy: Condition = _FLAGGED,
    grams_per_drink: Annotated[float, Field(gt=0)] | None = None,
    who_limits: WhoLimits | None = None,
    no_drinking_day: Literal["zero", "missing"] | None = None,
    fallbacks: Mapping[Literal["NHDD", "ABSTIN"], Fallback] | None = None,
    prefix: Annotated[str, Field(pattern="^[A-Z]?$")] = "",
) -> pd.DataFrame:
    """Summaries of the daily parameter `of`, in each window where a subject has a daily record.

    `min_days` names the parameters to derive, each with the observed days that it needs. A day is
    observed if it has an amount and is `at_risk`; with none, only OBSDAYS and REPDAYS have a value.
    GPD and WHORISK need `grams_per_drink`; WHORISK also `who_limits`, for each SEX the most grams
    a day of low, medium and high risk; DPDD needs `no_drinking_day`. A `prefix` letter keeps the
    parameters of a second substance apart. A data cut-off ends any window that goes beyond it.
    """
    rules = _Rules(
        grams_per_drink, who_limits or {}, no_drinking_day, dict((fallbacks or {}).items())
    )
    rules.check(list(min_days))
    counts_heavy = any(MEASURES[code].numerator == "heavy" for code in min_days)
    _describe(
        of, subjects, windows, min_days, at_risk, heavy if counts_heavy else None, rules, prefix
    )
    need(data, "USUBJID", "PARAMCD", "ADT", "AVAL")
    refuse_existing_parameters(data, [prefix + code for code in min_days])

    reads = {*identifiers(data), "ADT", "AVAL", *variables_in(at_risk, heavy)}
    need(data, *variables_in(at_risk, heavy if counts_heavy else None))
    days = data.loc[data["PARAMCD"] == of, [name for name in data if name in reads]]
    if is_gathering_links():
        days = days.assign(**{ROW: days.index})
    check_literals(data, "PARAMCD", [of])
    days = sorted_by(doubts.dated_records(days, of), ["USUBJID", "ADT"])
    if (twice := repeats(days, ["USUBJID", "ADT"])).any():
        raise DataError(f"{of} has two records of a day: {show_records(days[twice], ['ADT'])}.")
    weights = _weights(days, at_risk, heavy if counts_heavy else None)
    totals = _totals(days, weights, subjects, windows)
    totals["drinks"] = merge_near(totals["drinks"])
    doubts.warn_of_use_days_alone(days, of, list(min_days))
    doubts.warn_of_short_windows(windows, min_days)
    if counts_heavy and heavy == _FLAGGED:
        doubts.warn_of_unflagged_days(data, days, of)
    totals["grams"] = totals["drinks"] * (grams_per_drink or np.nan)
    if "WHORISK" in min_days:
        need(subjects, "SEX")
        totals["SEX"] = values_at(subjects["SEX"], positions_in(subjects, totals, ["USUBJID"]))
    answers = {code: each.records(subjects) for code, each in rules.fallbacks.items()}
    made = []
    for code, fewest in min_days.items():
        records = rules.records(code, fewest, totals, answers.get(code), days)
        parameter = MEASURES[code].parameter + (f", {of}" if prefix else "")
        made.append(as_parameter(records, prefix + code, parameter))
    if len(days) and not any(map(len, made)):
        warn(
            "no-records",
            f"No day of {of} is in any of the windows, so the step adds no record.",
            "Check each window's `anchor` and days.",
            values=[of],
        )
    result = append(data, *made)
    if is_gathering_links():
        added = added_to(data, result)
        _link_days(added, by_position(days, data), weights, {prefix + c: c for c in min_days})
        for name, asked in answers.items():
            describe_links(
                "The subject's answers to the question that stands in for followback",
                added[(added["PARAMCD"] == prefix + name) & (added["FALLBKFL"] == "Y")],
                by_position(asked, rules.fallbacks[name].source),
                exact=False,
            )
    return result


def _link_days(
    added: pd.DataFrame, days: pd.DataFrame, weights: Mapping[str, Array], codes: Mapping[str, Code]
) -> None:
    span = ("ADT", "ASTDT", "AENDT")
    records, days = added[["USUBJID", *span[1:]]], days[["USUBJID", "ADT"]]
    for part in ("numerator", "denominator"):
        totals = {name: getattr(MEASURES[code], part) for name, code in codes.items()}
        for total in dict.fromkeys(each for each in totals.values() if each != "length"):
            own = added["PARAMCD"].isin([name for name, each in totals.items() if each == total])
            counted = weights["observed" if total in ("drinks", "grams") else total]
            words = f"{part.capitalize()}: {TOTALS[total]}"
            describe_links(words, records[own], days[counted], between=span)


def _weights(days: pd.DataFrame, at_risk: str | None, heavy: str | None) -> dict[str, Array]:
    """What each day adds to each total."""
    reported = days["AVAL"].notna()
    observed = reported & select(days, at_risk)
    if heavy == _FLAGGED:
        with without_literal_checks():  # there may well be no heavy day
            is_heavy = select(days, heavy)
    else:
        is_heavy = select(days, heavy)
    if at_risk:
        warn_of_undecided(days, at_risk, reported & ~observed, "at_risk", "the day is left out")
    if heavy:
        warn_of_undecided(days, heavy, observed & ~is_heavy, "heavy", "the day is not heavy")
    weights = {
        "records": pd.Series(True, index=days.index),
        "reported": reported,
        "observed": observed,
        "heavy": observed & is_heavy,
        "used": observed & (days["AVAL"] > 0),
        "abstinent": observed & (days["AVAL"] == 0),
        "drinks": days["AVAL"].where(observed, 0.0),
    }
    return {name: values.to_numpy() for name, values in weights.items()}


def _totals(
    days: pd.DataFrame,
    weights: Mapping[str, Array],
    subjects: pd.DataFrame,
    windows: Sequence[Window],
) -> pd.DataFrame:
    """A row for each window of each subject who has its anchor, with every total."""
    rows = positions_in(subjects, days, ["USUBJID"])
    if (rows < 0).any():
        of_known_subjects(days, subjects, "add_window_records")
    dates, parts = days["ADT"].to_numpy(), []
    limits = [window.limits(subjects) for window in windows]
    check_anchors(windows, limits, subjects, rows, dates)
    for number, (planned_first, planned_last) in enumerate(limits):
        first = planned_first.mask(is_after_cutoff(planned_first))
        last = until_cutoff(planned_last)
        low, high = (values_at(limit, rows).to_numpy() for limit in (first, last))
        [inside] = np.nonzero((dates >= low) & (dates <= high))
        whose = rows[inside]
        sums = {n: np.bincount(whose, w[inside], len(subjects)) for n, w in weights.items()}
        [anchored] = np.nonzero(first.notna().to_numpy())
        part = {"ASTDT": first.to_numpy(), "AENDT": last.to_numpy(), **sums}
        part = {name: values[anchored] for name, values in part.items()}
        parts.append({**part, "subject": anchored, "window": np.full(len(anchored), number)})
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    subject, which = columns.pop("subject"), columns.pop("window")
    totals = {
        "USUBJID": values_at(subjects["USUBJID"], subject),
        "AVISIT": few_texts([window.name for window in windows]).take(which),
        "AVISITN": np.array([window.number for window in windows], float)[which],
        "length": (columns["AENDT"] - columns["ASTDT"]) / np.timedelta64(1, "D") + 1,
    }
    return as_step_input(pd.DataFrame({**totals, **columns}, copy=False))


@dataclass(frozen=True)
class _Rules:
    grams_per_drink: float | None
    who_limits: WhoLimits
    no_drinking_day: str | None
    fallbacks: Mapping[str, Fallback]

    def check(self, codes: Sequence[Code]) -> None:
        needs = [
            ("grams_per_drink", self.grams_per_drink, ("GPD", "WHORISK")),
            ("who_limits", self.who_limits, ("WHORISK",)),
            ("no_drinking_day", self.no_drinking_day, ("DPDD",)),
        ]
        faults = [
            f"{c} needs `{key}`."
            for key, given, users in needs
            if not given
            for c in users
            if c in codes
        ]
        faults += [
            f"{code} has a fallback, but `min_days` does not name it."
            for code in self.fallbacks
            if code not in codes
        ]
        faults += [
            f"`who_limits` of {sex} must rise from above 0."
            for sex, (low, medium, high) in self.who_limits.items()
            if not 0 < low < medium < high
        ]
        if faults:
            raise DefinitionError(*faults)

    def records(
        self,
        code: Code,
        fewest: int,
        totals: pd.DataFrame,
        asked: pd.DataFrame | None,
        days: pd.DataFrame,
    ) -> pd.DataFrame:
        measure = MEASURES[code]
        top, bottom = totals[measure.numerator], totals[measure.denominator]
        records = totals[["USUBJID", "AVISIT", "AVISITN", "ASTDT", "AENDT"]].assign(
            NUMER=top, DENOM=bottom, NDAYS=totals["observed"]
        )
        if measure.kind == "count":
            value = top
        elif measure.kind == "none":
            value = (top == 0).astype(float)
        else:
            value = pd.Series(merge_near(measure.scale * top / bottom), totals.index)
        value = value.where(bottom > 0)
        if code == "DPDD" and self.no_drinking_day == "zero":
            value = value.mask((bottom == 0) & (totals["observed"] > 0), 0.0)
        value = value.where(totals["observed"] >= fewest)
        kept = totals["records"] > 0
        if measure.kind == "level":
            value = self._level(value, totals)
            records["AVALC"] = few_texts([*WHO_LEVELS, None]).take(value.fillna(-1))
        if asked is not None:
            answers = answers_in(
                totals, self.fallbacks[code].spans(asked, days[days["AVAL"].notna()])
            )
            value = value.mask(answers.notna(), ((answers == 0) & (top == 0)).astype(float))
            records["FALLBKFL"] = flag(answers.notna())
            kept |= answers.notna()
        if measure.kind == "none":
            records["AVALC"] = flag(value == 1, "N").where(value.notna())
        return records.assign(AVAL=value)[kept]

    def _level(self, grams: pd.Series, totals: pd.DataFrame) -> pd.Series:
        refuse_unlisted(totals, "SEX", self.who_limits, "who_limits", grams.notna())
        limits = pd.DataFrame(dict(self.who_limits)).T
        sexes = by_value(
            totals["SEX"], lambda sex: pd.Series(limits.index.get_indexer(sex))
        ).to_numpy()
        own = (values_at(limits[column], sexes, totals.index) for column in limits)
        passed = sum(compare(grams, ">", limit).astype(float) for limit in own)
        return ((grams > 0).astype(float) + passed).where(grams.notna())

    def text(self, code: Code) -> str:
        measure = MEASURES[code]
        if measure.kind == "count":
            return "NUMER"
        if measure.kind == "none":
            return "1 if NUMER is 0, otherwise 0"
        if measure.kind == "level":
            limits = "; ".join(
                f"{in_words(upto)} where SEX is '{sex}'" for sex, upto in self.who_limits.items()
            )
            return f"0 if NUMER is 0; 1, 2, 3 if NUMER / DENOM is at most {limits}; 4 above"
        rule = ("" if measure.scale == 1 else f"{measure.scale:g} * ") + "NUMER / DENOM"
        return rule + (f", {self.no_drinking_day} if DENOM is 0" if code == "DPDD" else "")


def _describe(
    of: str,
    subjects: pd.DataFrame,
    windows: Sequence[Window],
    min_days: Mapping[Code, int],
    at_risk: str | None,
    heavy: str | None,
    rules: _Rules,
    prefix: str,
) -> None:
    codes = in_words(prefix + code for code in min_days)
    describe_records(f"{codes} summarise {of} in each window where the subject has a record.")
    for code, stated in min_days.items():
        scope, rule = parameter_scope(prefix + code), rules.text(code)
        fewest = stated if MEASURES[code].denominator == "length" else max(stated, 1)
        rule += f"; missing if NDAYS is under {fewest}." if fewest else "."
        fallback = rules.fallbacks.get(code)
        sources = ["NUMER", "DENOM", "NDAYS", *(fallback.sources if fallback else [])]
        describe_where(scope, "AVAL", f"{rule} {fallback}." if fallback else rule, sources=sources)
        if MEASURES[code].kind in ("level", "none"):
            levels = in_words(f"'{name}'" for name in WHO_LEVELS)
            decode = f"{levels} for 0 to 4" if code == "WHORISK" else "'Y' for 1, 'N' for 0"
            describe_where(scope, "AVALC", f"{decode}.", sources=["AVAL"])
    describe_windows(windows, subjects, f"For {codes}, the window summarised")
    describe("ASTDT", "The first day of the window.", sources=["AVISIT"], type="date")
    describe("AENDT", last_day_rule(), sources=["AVISIT"], type="date")

    words = {**TOTALS, "heavy": f"the observed days where {heavy}"}
    words["grams"] = f"{rules.grams_per_drink or 0:g} times {TOTALS['drinks']}"
    reads = ["ADT", "ASTDT", "AENDT", *variables_in(at_risk, heavy)]
    for name, part in (("NUMER", "numerator"), ("DENOM", "denominator")):
        for total in dict.fromkeys(getattr(MEASURES[code], part) for code in min_days):
            users = in_words(prefix + c for c in min_days if getattr(MEASURES[c], part) == total)
            label = f"{part.capitalize()} of Analysis Value"
            describe(name, f"For {users}: {words[total]} (see NDAYS).", sources=reads, label=label)
    rule = f"The observed days: {of} records from ASTDT to AENDT that have an amount"
    rule += f" and where {at_risk}." if at_risk else "."
    describe("NDAYS", rule, sources=reads, type="integer", label="Observed Days in Window")
    if rules.fallbacks:
        sources = [name for fallback in rules.fallbacks.values() for name in fallback.sources]
        rule = "'Y' if a yes-or-no answer, and not followback, covers some of the window."
        describe("FALLBKFL", rule, sources=sources, label="Fallback Question Used Flag")
