"""The source data as they stood at the end of a day."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date

import pandas as pd
import pyarrow.compute as pc

from adam.dates.iso8601 import earliest_days
from adam.errors import DataError, Problem, count_of
from adam.frames.coded_text import TEXT, as_coded_text, is_text
from adam.frames.keys import by_value, positions_in, values_at
from adam.metadata import Dataset

_ACTUAL_ARM = ("ACTARMCD", "ACTARM", "ACTARMUD", "ARMNRS")
_ARMS = ("ARMCD", "ARM", *_ACTUAL_ARM)
_EXPOSURE = ("EX", "EC")
_NO_ARM = "sc(?:ree|r)n.?fail|not.?assi?gn|not.?randomi"
_NOT_TREATED = "not.?tr(?:ea)?t"
_WHOLE_DATE = r"^\d{4}-\d\d-\d\d(?:T|/|$)"
_OPEN_EVENT = {"AEOUT": "NOT RECOVERED/NOT RESOLVED", "AESDTH": "N"}
_SHORTEST_STEM = 4


def cut_off(
    domains: Mapping[str, Dataset], day: date, log: Callable[[str], None]
) -> dict[str, Dataset]:
    """Leave out what began or was collected after `day`, and reopen what ended after it.

    Nothing that is logged depends on what is left out.
    """
    cutoff = _Cutoff(domains, pd.Timestamp(day))
    cut: dict[str, Dataset] = {}
    for name in sorted(domains, key=lambda name: name.startswith("SUPP")):
        data = cutoff.of_entered(domains[name].data)
        if name == "DM":
            data = cutoff.subjects(data)
        elif name.startswith("SUPP") and "QVAL" in data:
            data = cutoff.qualifiers(data, cut.get(name.removeprefix("SUPP")))
        else:
            data = cutoff.records(data, name[:2])
            if undated := int(_began(data, name[:2]).isna().sum()):
                has, is_ = ("has", "is") if undated == 1 else ("have", "are")
                kept = f"{count_of(undated, 'record')} {has} no date, and {is_} kept at the cut-off"
                log(f"  {name}: {kept}")
        data = cutoff.without_later_dates(data, domains[name])
        cut[name] = replace(domains[name], data=_without_unused_texts(data))
    return {name: cut[name] for name in domains}


class _Cutoff:
    """The last day, and the days of each subject by which undated facts are placed."""

    def __init__(self, domains: Mapping[str, Dataset], last: pd.Timestamp) -> None:
        self._last, self._text = last, f"{last:%Y-%m-%d}"
        self._frames = {name: domain.data for name, domain in domains.items()}
        dm = self._frames.get("DM", pd.DataFrame({"USUBJID": []}))
        entered = _first_known(dm, "RFICDTC", "DMDTC", "RFSTDTC")
        if len(dm) and (entered > last).all():
            cause = f"No subject had entered the study by {self._text}."
            raise DataError(Problem(cause, "--cutoff", "Give a later day."))
        started = _first_known(dm, "RFSTDTC")
        died = _first_known(dm, "DTHDTC").fillna(self._first_of(dm, "DS", "DSDECOD", "DEATH", "ST"))
        self._days = dm[["USUBJID"]].assign(
            entered=entered,
            started=started,
            randomized=self._first_of(dm, "DS", "DSDECOD", "RANDOMIZED", "ST").fillna(started),
            died=died.fillna(self._first_of(dm, "AE", "AEOUT", "FATAL", "EN")),
            stopped=_first_known(dm, "RFXENDTC"),
            left=_first_known(dm, "RFPENDTC", "RFENDTC"),
        )

    def _first_of(self, dm: pd.DataFrame, domain: str, name: str, term: str, end: str) -> pd.Series:
        """For each subject, the first day of a record that has this term."""
        data = self._frames.get(domain)
        if data is None or dm.empty or "USUBJID" not in data:
            return _first_known(dm)
        data = data[_matches(data, f"^{term}$", name)]
        names = [f"{domain}{end}DTC", f"{domain}DTC"] if end == "ST" else [f"{domain}{end}DTC"]
        found = data[["USUBJID"]].assign(day=_first_known(data, *names)).sort_values("day")
        return values_at(found["day"], positions_in(found, dm, ["USUBJID"]), dm.index)

    def _day(self, data: pd.DataFrame, event: str) -> pd.Series:
        """For each record, the day of this event of its subject."""
        if "USUBJID" not in data or self._days.empty:
            return _first_known(data)
        return values_at(self._days[event], positions_in(self._days, data, ["USUBJID"]), data.index)

    def _is_later(self, data: pd.DataFrame, *names: str) -> pd.Series:
        return _first_known(data, *names) > self._last

    def _is_in_study(self, data: pd.DataFrame) -> pd.Series:
        return ~((self._day(data, "left") <= self._last) | (self._day(data, "died") <= self._last))

    def of_entered(self, data: pd.DataFrame) -> pd.DataFrame:
        return data[~(self._day(data, "entered") > self._last)]

    def subjects(self, dm: pd.DataFrame) -> pd.DataFrame:
        in_study = self._is_in_study(dm)
        # That a subject is never randomized, or never treated, is known only when they leave.
        waiting = self._day(dm, "randomized") > self._last
        stays = self._day(dm, "left") > self._last
        waiting |= stays & _matches(dm, _NO_ARM, "ARM", "ARMCD", "ARMNRS")
        undosed = self._is_later(dm, "RFXSTDTC")
        undosed |= stays & _matches(dm, _NOT_TREATED, "ACTARM", "ACTARMCD", "ARMNRS")
        on_treatment = self._is_later(dm, "RFXENDTC")
        if "RFXENDTC" in dm:
            dosed = _first_known(dm, "RFXSTDTC") <= self._last
            on_treatment |= dosed & in_study & dm["RFXENDTC"].isna()
        dm = _with_values(dm, on_treatment, RFXENDTC=self._text)
        dm = _cleared(dm, waiting, *_ARMS)
        dm = _cleared(dm, undosed, *_ACTUAL_ARM, "RFXENDTC")
        return _cleared(dm, self._day(dm, "died") > self._last, "DTHFL")

    def records(self, data: pd.DataFrame, prefix: str) -> pd.DataFrame:
        later = self._is_later(data, f"{prefix}STDTC") | self._is_later(data, f"{prefix}DTC")
        if f"{prefix}TESTCD" in data:  # a result is known only when its collection ends
            later |= self._is_later(data, f"{prefix}ENDTC")
        data = data[~later]
        if (undated := _began(data, prefix).isna()).any():
            data = data.drop(undated.index[undated][self._seems_later(data[undated], prefix)])
        return self._reopened(data, prefix)

    def _seems_later(self, undated: pd.DataFrame, prefix: str) -> pd.Series:
        """By a record's study day, its visit, or the death or leaving that it tells of."""
        later = pd.Series(False, undated.index)
        for name in (f"{prefix}STDY", f"{prefix}DY"):
            later |= self._is_later_study_day(undated, name)
        if prefix == "DD":
            later |= self._day(undated, "died") > self._last
        if prefix == "DS":
            is_death = _matches(undated, "^DEATH$", "DSDECOD")
            later |= is_death & (self._day(undated, "died") > self._last)
            is_leaving = _matches(undated, "^DISPOSITION EVENT$", "DSCAT")
            later |= is_leaving & (self._day(undated, "left") > self._last)
        visits = self._frames.get("SV", pd.DataFrame())
        if not all({"USUBJID", "VISITNUM"} <= {*each} for each in (undated, visits)):
            return later
        visits = visits[["USUBJID", "VISITNUM"]].assign(day=_first_known(visits, "SVSTDTC"))
        visits = visits.sort_values("day")
        own = positions_in(visits, undated, ["USUBJID", "VISITNUM"])
        held = values_at(visits["day"], own, undated.index)
        # A visit is known to be missed once a later one is held, or its planned day has passed.
        past = visits[visits["day"] <= self._last].sort_values("VISITNUM", ascending=False)
        latest = positions_in(past, undated, ["USUBJID"])
        passed = undated["VISITNUM"] <= values_at(past["VISITNUM"], latest, undated.index)
        if "VISITDY" in undated:
            planned = undated["VISITDY"].notna() & self._day(undated, "started").notna()
            passed = passed.mask(planned, ~self._is_later_study_day(undated, "VISITDY"))
        else:
            passed |= ~self._is_in_study(undated)
        missed = _matches(undated, "^NOT DONE$", f"{prefix}STAT")
        missed |= _matches(undated, "^N$", "SVOCCUR")
        return later | (held > self._last) | (missed & held.isna() & ~passed)

    def _is_later_study_day(self, data: pd.DataFrame, name: str) -> pd.Series:
        if name not in data or is_text(data[name]):
            return pd.Series(False, data.index)
        elapsed = (self._last - self._day(data, "started")).dt.days
        return data[name] - (data[name] > 0) > elapsed

    def _reopened(self, data: pd.DataFrame, prefix: str) -> pd.DataFrame:
        end = f"{prefix}ENDTC"
        later = self._is_later(data, end)
        data = _cleared(data, later, f"{prefix}ENDY", f"{prefix}DUR")
        data = _with_values(data, later, **{prefix + n: "ONGOING" for n in ("ENRF", "ENRTPT")})
        if prefix in _EXPOSURE:
            data = _with_values(data, later, **{end: self._text})
            data = _with_values(data, self._is_still_taken(data, prefix), **{end: self._text})
        if prefix != "AE":
            return data
        fatal = _matches(data, "^FATAL$", "AEOUT") | _matches(data, "^Y$", "AESDTH")
        fatal |= _matches(data, "^5$", "AETOXGR")
        # An outcome with no date is no later than the subject's leaving, and a death has its own.
        undated = _began(data, prefix).notna() & _first_known(data, end).isna()
        is_open = later | (undated & ~fatal & self._is_in_study(data) & (end in data))
        is_open |= fatal & (self._day(data, "died") > self._last)
        data = _cleared(data, is_open & _matches(data, "^5$", "AETOXGR"), "AETOXGR")
        return _with_values(data, is_open, **_OPEN_EVENT)

    def _is_still_taken(self, doses: pd.DataFrame, prefix: str) -> pd.Series:
        """A subject's last record that has no end, unless the records are of single doses."""
        if not {"USUBJID", f"{prefix}ENDTC"} <= {*doses}:
            return pd.Series(False, doses.index)
        starts, endless = _began(doses, prefix), doses[f"{prefix}ENDTC"].isna()
        is_last = starts == starts.groupby(doses["USUBJID"]).transform("max")
        is_repeated = _matches(doses, ".", f"{prefix}DOSFRQ")
        is_repeated |= (_first_known(doses, f"{prefix}ENDTC") > starts).any()
        is_repeated &= ~_matches(doses, "^ONCE$", f"{prefix}DOSFRQ")
        is_treated = self._is_in_study(doses) & ~(self._day(doses, "stopped") <= self._last)
        return endless & is_last & is_repeated & is_treated & (not (endless & ~is_last).any())

    def qualifiers(self, data: pd.DataFrame, parent: Dataset | None) -> pd.DataFrame:
        """A SUPP-- dataset that the study reads as a domain."""
        kept = ~self._has_later_date(data["QVAL"])
        sequence = f"{parent.name[:2]}SEQ" if parent else ""
        if parent and sequence in parent.data and "IDVARVAL" in data:
            numbers = pd.to_numeric(data["IDVARVAL"].astype(object), errors="coerce").astype(float)
            asked = data[["USUBJID"]].assign(**{sequence: numbers})
            found = positions_in(parent.data, asked, ["USUBJID", sequence]) >= 0
            kept &= found | ~_matches(data, f"^{sequence}$", "IDVAR")
        return data[kept]

    def without_later_dates(self, data: pd.DataFrame, domain: Dataset) -> pd.DataFrame:
        """With a qualifier's date go those named like it: UNBLFL with UNBLDTC."""
        qualifiers = [
            name
            for name, variable in domain.variables.items()
            if variable.sources == (f"SUPP{domain.name}.QVAL",)
        ]
        for name in list(data):
            if name.endswith("DTC") and is_text(data[name]):
                data = data.assign(**{name: self._ending_by_cutoff(data[name])})
            if not (later := self._has_later_date(data[name])).any():
                continue
            stem = re.sub("(DTC|DTM|DT|DAT)$", "", name)
            kin = [name, f"{stem}DY"]
            if name in qualifiers and len(stem) >= _SHORTEST_STEM:
                kin += [each for each in qualifiers if each.startswith(stem)]
            data = _cleared(data, later, *kin)
        return data

    def _ending_by_cutoff(self, values: pd.Series) -> pd.Series:
        """An interval of uncertainty, such as 2021-06-01/2021-07-15, ends with the cut-off."""
        if not _has_text(values, "/"):
            return values

        def shorten(texts: pd.Series) -> pd.Series:
            later = earliest_days(texts.str.replace(".*/", "", regex=True)) > self._last
            return texts.mask(later, texts.str.replace("/.*", f"/{self._text}", regex=True))

        return by_value(values, shorten)

    def _has_later_date(self, values: pd.Series) -> pd.Series:
        if values.dtype.kind == "M":
            return values >= self._last + pd.Timedelta(days=1)
        if is_text(values) and str(values.name).endswith("DTC"):
            return earliest_days(values) > self._last
        # A qualifier or a raw export may give its dates any name, but an identifier is no date.
        if not is_text(values) or str(values.name).endswith("ID"):
            return pd.Series(False, values.index)
        if not _has_text(values, _WHOLE_DATE):
            return pd.Series(False, values.index)
        is_date = _matches(values.to_frame("value"), _WHOLE_DATE, "value")
        return is_date & (earliest_days(values) > self._last)


def _first_known(data: pd.DataFrame, *names: str) -> pd.Series:
    dates = pd.Series(pd.NaT, index=data.index, dtype="datetime64[us]")
    for name in (name for name in names if name in data):
        dates = dates.fillna(earliest_days(data[name]))
    return dates


def _began(data: pd.DataFrame, prefix: str) -> pd.Series:
    return _first_known(data, f"{prefix}STDTC", f"{prefix}DTC")


def _has_text(values: pd.Series, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(as_coded_text(values).terms, pattern)).as_py())


def _matches(data: pd.DataFrame, pattern: str, *names: str) -> pd.Series:
    """Where any of these variables has the pattern, in any case."""
    found = pd.Series(False, data.index)
    for name in (name for name in names if name in data and is_text(data[name])):
        text = as_coded_text(data[name])
        terms = pc.match_substring_regex(text.terms, pattern, ignore_case=True).fill_null(False)
        found |= text.spread(terms.to_numpy(zero_copy_only=False))
    return found


def _with_values(data: pd.DataFrame, rows: pd.Series, **values: str) -> pd.DataFrame:
    texts = (name for name in values if name in data and is_text(data[name]))
    return data.assign(**{name: data[name].mask(rows, values[name]) for name in texts})


def _cleared(data: pd.DataFrame, rows: pd.Series, *names: str) -> pd.DataFrame:
    return data.assign(**{name: data[name].mask(rows) for name in names if name in data})


def _without_unused_texts(data: pd.DataFrame) -> pd.DataFrame:
    """Coded text still lists the values of the records that were left out."""
    coded = (name for name, values in data.items() if values.dtype == TEXT)
    return data.reset_index(drop=True).assign(**{name: data[name].array.pruned() for name in coded})
