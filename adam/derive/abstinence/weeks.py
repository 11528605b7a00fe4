"""Weekly use status on a protocol's calendar, from urine screens and followback."""

from collections.abc import Sequence
from typing import Annotated, Self

import pandas as pd
from pydantic import AfterValidator, Field, model_validator

from adam.dates.cutoff import cutoff_day, cutoff_rule, is_after_cutoff
from adam.derive.abstinence import doubts
from adam.derive.abstinence.screens import NEGATIVE, POSITIVE
from adam.derive.arguments import Frame, NewName
from adam.derive.computed import append_parameter, describe_parameter_variables
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_links,
    describe_records,
    describe_where,
    is_gathering_links,
)
from adam.derive.frames import added_to, flag, name_of, need
from adam.derive.joins import (
    ROW,
    by_position,
    matching_records,
    qualified_names,
    row_if_linking,
    sequence_variable,
)
from adam.derive.moments import dates_of
from adam.derive.phrases import where_phrase
from adam.derive.scopes import parameter_scope, value_scope
from adam.derive.variables import codelist_of
from adam.derive.visits import visit_codelists
from adam.errors import DataError
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.values import as_kind
from adam.frames.columns import DATETIME, TEXT, show_records
from adam.settings import Settings

MISSING = "Missing"
VISIT_MISSED, NO_SAMPLE = "Visit missed", "No sample"
REASONS = {
    (MISSING, True): "Missing urine and self-report",
    (POSITIVE, True): "Positive urine and self-report",
    (NEGATIVE, True): "Self-report",
    (POSITIVE, False): "Positive urine",
    (MISSING, False): "Missing urine",
}
"""Why a week is a use week, by its urine and whether use was reported."""
_WEEK = ["USUBJID", "AVISITN"]
_PARAMETER = ("PARAMCD", "PARAM", "PARAMN", "PARCAT1")


class Week(Settings):
    """A visit of the protocol's calendar. Its days count from the anchor, which is day 0."""

    name: str
    """AVISIT."""
    number: int
    """AVISITN, and the `number` of its visits and screens."""
    low: int
    """The window's first day."""
    high: int
    """The window's last day."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"{self.name} ends before it starts.")
        return self


class Records(Settings):
    """Dated records of another dataset."""

    source: Frame
    where: Condition | None = None
    """Which records count. `this.NAME` is the subject's own variable."""
    date: Expression = "ADT"
    number: Expression | None = None
    """The number of their week, such as VISITNUM. Without it, a screen goes by its date."""

    def unnamed(self, *names: str) -> list[str]:
        """Those of these variables that the source has, unless `where` reads one of them."""
        if set(names) & set(variables_in(self.where)):
            return []
        return [name for name in names if name in self.source]

    def read(self, subjects: pd.DataFrame, *names: str) -> pd.DataFrame:
        sequence = sequence_variable(self.source)
        names = (*names, *row_if_linking())
        reads = [*variables_in(self.date, self.number, sequence), *names]
        found, _ = matching_records(subjects, self.source, ["USUBJID"], self.where, reads)
        records = found[["USUBJID", *names]].assign(
            date=dates_of(found, self.date), seq=found[sequence] if sequence else float("nan")
        )
        if self.number:
            records["AVISITN"] = as_kind(evaluate(found, self.number), "number", "`number`")
        return records

    @property
    def sources(self) -> list[str]:
        names = variables_in(self.date, self.number, self.where)
        return [name for name in qualified_names(self.source, names) if "." in name]

    def __str__(self) -> str:
        return f"{name_of(self.source)}{where_phrase(self.where)}"


def _in_order(weeks: Sequence[Week]) -> Sequence[Week]:
    if not len(weeks) == len({w.name for w in weeks}) == len({w.number for w in weeks}):
        raise ValueError("Two weeks share a name or a number.")
    return sorted(weeks, key=lambda week: week.number)


def _numbered(visits: Records) -> Records:
    if not visits.number:
        raise ValueError("Give the `number` of each visit's week, such as VISITNUM.")
    return visits


@step
def add_use_week_records(
    data: pd.DataFrame,
    *,
    code: NewName,
    parameter: str,
    subjects: Frame,
    where: Condition | None = None,
    anchor: Expression,
    calendar: Annotated[Sequence[Week], Field(min_length=1), AfterValidator(_in_order)],
    first_day: int = 0,
    last_day: int | None = None,
    visits: Annotated[Records, AfterValidator(_numbered)],
    screens: Records,
    use_days: Records,
) -> pd.DataFrame:
    """A record for each subject and week: 1 if use was reported, or no urine shows it negative.

    `visits` are those attended, `screens` come from `add_screen_records`, and `use_days` are the
    days of reported use. A week's report runs from the previous visit (if missed, from this
    window's first day) to the day before this visit (if missed, to the window's last day, or
    `last_day` if sooner). Nothing before `first_day` counts, so a week that ends earlier has no
    AVAL. USESTDT is the first reported use, else the positive urine, else the window's first day.
    At a data cut-off, a week has no record while its visit may still be held.
    """
    need(subjects, "USUBJID")
    _describe(
        code, subjects, where, anchor, calendar, first_day, last_day, visits, screens, use_days
    )
    chosen = subjects[select(subjects, where)]
    anchors = chosen[["USUBJID"]].assign(zero=dates_of(chosen, anchor))
    if (unanchored := anchors["zero"].isna()).any():
        raise DataError(
            f"{anchor} is missing for {show_records(anchors[unanchored])}. "
            "Leave them out with `where`."
        )
    plan = pd.DataFrame(
        [(week.name, float(week.number), week.low, week.high) for week in calendar],
        columns=["AVISIT", "AVISITN", "AWLO", "AWHI"],
    )
    weeks = anchors.merge(plan, how="cross").merge(_attended(chosen, visits, plan), how="left")
    weeks = _without_open_weeks(weeks)

    def on(day: pd.Series | int) -> pd.Series:
        return (weeks["zero"] + pd.to_timedelta(day, unit="D")).astype(DATETIME)

    opens, earliest = on(weeks["AWLO"].clip(lower=first_day)), on(first_day)
    assessed = (weeks["AWHI"] >= first_day) & ~(weeks["ADT"] < earliest)
    start = weeks.groupby("USUBJID")["ADT"].shift().fillna(opens)
    start = start.where(start >= earliest, earliest)
    end = (weeks["ADT"] - pd.Timedelta(days=1)).fillna(on(weeks["AWHI"].clip(upper=last_day)))
    doubts.warn_of_visits(weeks)
    has_days = assessed & (start <= end)
    weeks = weeks.assign(ASTDT=start.where(has_days), AENDT=end.where(has_days))

    samples = screens.read(chosen, "AVAL", "INVREAS", *screens.unnamed(*_PARAMETER))
    doubts.warn_of_parameters(samples, "screens")
    days = _days_of_use(chosen, use_days)
    urine, report = _urine(weeks, samples, screens), _report(weeks, days, first_day)
    unscreened = weeks[assessed & (urine["result"] == MISSING)]
    doubts.warn_of_unused_samples(samples, weeks, unscreened)
    reported = report["days"] > 0
    reason = pd.Series(None, weeks.index, TEXT)
    for (result, told), text in REASONS.items():
        reason = reason.mask(assessed & (urine["result"] == result) & (reported == told), text)
    used = reason.notna()
    by_urine = used & ~reported & (urine["result"] == POSITIVE)
    domain, variable = pd.Series(None, weeks.index, TEXT), pd.Series(None, weeks.index, TEXT)
    for rows, origin in ((reported, use_days), (by_urine, screens)):
        domain = domain.mask(rows, name_of(origin.source))
        variable = variable.mask(rows, next(iter(variables_in(origin.date)), ""))
    records = weeks.drop(columns="zero").assign(
        AVAL=used.astype(float).where(assessed),
        AVALC=flag(used, "N").where(assessed),
        URINE=urine["result"],
        MISSREAS=urine["reason"],
        USEDAYS=report["days"].where(assessed),
        USEREAS=reason,
        USESTDT=report["date"].fillna(urine["date"].where(by_urine)).fillna(opens).where(used),
        SRCDOM=domain,
        SRCVAR=variable,
        SRCSEQ=report["seq"].where(reported, urine["seq"].where(by_urine)),
    )
    result = append_parameter(data, records, code, parameter, None)
    if is_gathering_links():
        added = added_to(data, result)
        describe_links(
            "The days of reported use",
            added,
            by_position(days, use_days.source),
            between=("date", "ASTDT", "AENDT"),
            variables=["AVAL", "AVALC", "USEDAYS"],
        )
        deciding = urine[[ROW]].assign(week=added.index).dropna()
        describe_links(
            "The sample that decides the week",
            added.index.to_frame(name="week"),
            by_position(deciding, screens.source),
            by=["week"],
            variables=["AVAL", "AVALC", "URINE", "MISSREAS"],
        )
    return result


def _without_open_weeks(weeks: pd.DataFrame) -> pd.DataFrame:
    """A visit is missed only once its window has closed, or a later visit has been held."""
    if cutoff_day() is None:
        return weeks
    last_held = weeks["AVISITN"].where(weeks["ADT"].notna()).groupby(weeks["USUBJID"])
    is_open = is_after_cutoff(weeks["zero"] + pd.to_timedelta(weeks["AWHI"], unit="D"))
    is_open &= ~(weeks["AVISITN"] <= last_held.transform("max"))
    return weeks[~is_open].reset_index(drop=True)


def _attended(subjects: pd.DataFrame, visits: Records, plan: pd.DataFrame) -> pd.DataFrame:
    held = visits.read(subjects).rename(columns={"date": "ADT"})
    held = held.loc[held["AVISITN"].isin(plan["AVISITN"]), [*_WEEK, "ADT"]].drop_duplicates()
    faults = {
        "A visit was attended and has no date": held["ADT"].isna(),
        "A visit has two dates": held.duplicated(_WEEK, keep=False),
    }
    if found := [
        f"{cause}: {show_records(held[rows], ['AVISITN', 'ADT'])}. "
        "Correct the source, or narrow the `where` of `visits`."
        for cause, rows in faults.items()
        if rows.any()
    ]:
        raise DataError(*found)
    return held


def _urine(weeks: pd.DataFrame, samples: pd.DataFrame, screens: Records) -> pd.DataFrame:
    """Each week's deciding sample: a positive one, else a negative one, else an invalid one."""
    held = weeks.loc[weeks["ADT"].notna(), [*_WEEK, "ADT"]].rename_axis("week").reset_index()
    on = _WEEK if screens.number else ["USUBJID", "ADT"]
    pairs = held.merge(samples if screens.number else samples.assign(ADT=samples["date"]), on=on)
    pairs = pairs.sort_values(["AVAL", "date", "seq", "INVREAS"], ascending=[False, *[True] * 3])
    best = pairs.drop_duplicates("week").set_index("week").reindex(weeks.index)
    reason = best["INVREAS"].astype(TEXT).fillna(NO_SAMPLE).mask(weeks["ADT"].isna(), VISIT_MISSED)
    return best.assign(
        result=best["AVAL"].map({1.0: POSITIVE, 0.0: NEGATIVE}).fillna(MISSING).astype(TEXT),
        reason=reason.where(best["AVAL"].isna()),
    )


def _days_of_use(subjects: pd.DataFrame, use_days: Records) -> pd.DataFrame:
    amounts = use_days.unnamed("AVAL", "AVALC", "SUDOSE", "SUOCCUR")
    days = use_days.read(subjects, *amounts, *use_days.unnamed(*_PARAMETER))
    doubts.warn_of_parameters(days, "use_days")
    doubts.warn_of_days_without_use(days)
    if (undated := days["date"].isna()).any():
        raise DataError(f"A day of use has no date: {show_records(days[undated])}. Correct it.")
    return days.sort_values(["date", "seq"]).drop_duplicates(["USUBJID", "date"])


def _report(weeks: pd.DataFrame, days: pd.DataFrame, first_day: int) -> pd.DataFrame:
    """Each week's count of use days, and the first of them."""
    days = days[["USUBJID", "date", "seq"]].assign(rank=days.groupby("USUBJID").cumcount())
    spans = weeks[weeks["ASTDT"].notna()].rename_axis("week").reset_index()
    doubts.warn_of_early_use(days, spans, first_day)

    def nearest(edge: str, direction: str) -> pd.DataFrame:
        found = pd.merge_asof(
            spans[["USUBJID", "week", edge]].astype({edge: DATETIME}).sort_values(edge),
            days.astype({"date": DATETIME}),
            left_on=edge,
            right_on="date",
            by="USUBJID",
            direction=direction,
        )
        return found.set_index("week").reindex(weeks.index)

    first, last = nearest("ASTDT", "forward"), nearest("AENDT", "backward")
    count = (last["rank"] - first["rank"] + 1).fillna(0)
    return first.assign(days=count, date=first["date"].where(count > 0))


def _describe(
    code: str,
    subjects: pd.DataFrame,
    where: str | None,
    anchor: str,
    calendar: Sequence[Week],
    first_day: int,
    last_day: int | None,
    visits: Records,
    screens: Records,
    use_days: Records,
) -> None:
    def say(
        name: str, rule: str, *sources: str, label: str = "", terms: Sequence[str] = ()
    ) -> None:
        codelist = codelist_of(name, terms) if terms else None
        describe(name, rule, sources=sources, label=label, codelist=codelist)

    zero = qualified_names(subjects, variables_in(anchor))
    describe_records(
        f"{code} has a record for each subject of {name_of(subjects)}{where_phrase(where)} and "
        "each week of the calendar, attended or not."
        + cutoff_rule(" A week whose visit could still be held after {cutoff} has none.")
    )
    describe_parameter_variables()
    scope = parameter_scope(code)
    rule = (
        f"1 if USEDAYS is above 0 or URINE is not '{NEGATIVE}', otherwise 0; missing if "
        f"AWHI or ADT is before day {first_day}, where {anchor} is day 0."
    )
    describe_where(scope, "AVAL", rule, sources=["USEDAYS", "URINE", "AWHI", "ADT", *zero])
    describe_where(scope, "AVALC", "'Y' for 1, 'N' for 0.", sources=["AVAL"])
    names, numbers = visit_codelists(calendar)
    describe("AVISIT", "The week of the protocol's calendar.", codelist=names, origin="Assigned")
    describe("AVISITN", "The number of AVISIT.", sources=["AVISIT"], codelist=numbers)
    for name, end in (("AWLO", "low"), ("AWHI", "high")):
        days = ", ".join(f"{getattr(week, end)} for {week.name}" for week in calendar)
        say(name, f"With {anchor} as day 0: {days}.", "AVISIT")
    rule = f"{visits.date} of {visits}, where {visits.number} is AVISITN; missing if it was missed."
    say("ADT", rule, *visits.sources)
    rule = (
        f"The first day of self-report: ADT of the week before or, if that was missed, day AWLO; "
        f"not before day {first_day}. Missing if the week has no such day or no AVAL."
    )
    say("ASTDT", rule, "ADT", "AWLO", *zero)
    rule = "The last day of self-report: the day before ADT or, if the visit was missed, day AWHI"
    rule += "." if last_day is None else f" or day {last_day}, whichever is sooner."
    say("AENDT", rule, "ADT", "AWHI", *zero)
    same = f"{screens.number} is AVISITN" if screens.number else f"{screens.date} is this ADT"
    rule = (
        f"Among the valid samples of an attended visit ({screens}, where {same}): '{POSITIVE}' if "
        f"any is, otherwise '{NEGATIVE}'. With no valid sample, '{MISSING}'."
    )
    read = [*screens.sources, *qualified_names(screens.source, ["AVAL"]), "ADT"]
    say("URINE", rule, *read, label="Urine Result", terms=[POSITIVE, NEGATIVE, MISSING])
    rule = f"'{VISIT_MISSED}', '{NO_SAMPLE}' or the sample's INVREAS."
    read = ["URINE", *qualified_names(screens.source, ["INVREAS"])]
    describe_where(
        value_scope("URINE", MISSING),
        "MISSREAS",
        rule,
        sources=read,
        label="Reason Urine Is Missing",
    )
    rule = f"The days from ASTDT to AENDT that have a record in {use_days}."
    say("USEDAYS", rule, "ASTDT", "AENDT", *use_days.sources, label="Days of Self-Reported Use")
    in_use = value_scope("AVAL", 1)
    rule = "what makes it so, from URINE and whether USEDAYS is above 0."
    read = ["AVAL", "URINE", "USEDAYS"]
    reasons = codelist_of("USEREAS", REASONS.values())
    describe_where(
        in_use, "USEREAS", rule, sources=read, label="Reason for Use Week", codelist=reasons
    )
    rule = (
        "the first day of self-reported use; with none, the date of the positive "
        f"sample; with neither, day AWLO, but not before day {first_day}."
    )
    read = ["USEREAS", "AWLO", *zero, *use_days.sources, *screens.sources]
    describe_where(in_use, "USESTDT", rule, sources=read, label="Start Date of Use in Week")
    say("SRCDOM", "The dataset that gave USESTDT, unless the calendar did.", "USESTDT")
    say("SRCVAR", "The variable that gave USESTDT.", "USESTDT")
    say("SRCSEQ", "The sequence number of the record that gave USESTDT.", "USESTDT")
