"""Where the records of an ADaM dataset came from, found while its working variables still exist."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from adam.datasets.derivation import Applied, Derivation
from adam.derive.followback.measures import MEASURES, TOTALS
from adam.derive.frames import name_of
from adam.derive.instruments.declaration import Instrument
from adam.derive.joins import THIS, matching, sequence_variable
from adam.derive.moments import dates_of
from adam.derive.phrases import listed
from adam.expression import select, variables_in
from adam.frames.columns import is_sequence
from adam.frames.keys import positions_in, repeats, rows_by_value
from adam.frames.packing import unpack
from adam.metadata import Dataset
from adamkit.trace.joining import Link, between, equal, found_only, joined, shared_codes
from adamkit.trace.store import Array

_DAYS_APART = 1_000_000
"""More days than any two dates differ by, so that a subject and a day make one number."""


class Origins:
    """The links of one dataset."""

    def __init__(self, derivation: Derivation, dataset: Dataset) -> None:
        self.dataset, self.inputs, self.steps = dataset, derivation.inputs, derivation.applied
        self.source = self.inputs.get(derivation.entry.source or "")
        self._working = derivation.data

    def columns(self, *names: str) -> pd.DataFrame:
        """Those of these variables that exist, kept or not, in the order of the dataset."""
        known = [name for name in dict.fromkeys(names) if name in self._working]
        return self._working[known]

    def links(self) -> Iterator[Link]:
        yield from self._own_source()
        yield from self._sequence_numbers()
        yield from self._named_sources()
        for step in self.steps:
            if step.name in _STEPS and step.built_in:
                yield from _STEPS[step.name](self, step)

    def looked_up(self) -> dict[str, list[str]]:
        """By variable, the datasets of which its rule may read any record of the subject."""
        found: dict[str, list[str]] = {name: [] for name in self.dataset.variables}
        for step in self.steps:
            if step.name in _STEPS and step.built_in:
                continue
            read = list(_frames_in(step.arguments))
            for name, variable in self.dataset.variables.items():
                hidden = any(each.startswith("_") for each in step.wrote)
                if name in step.wrote or (hidden and "(not kept)" in variable.method):
                    found[name] += [each for each in read if each not in found[name]]
        return {name: datasets for name, datasets in found.items() if datasets}

    def _own_source(self) -> Iterator[Link]:
        source = self.source  # a given dataset may have no keys
        if not (source and source.keys and set(source.keys) <= set(self._working)):
            return
        own = self.columns(*source.keys, "DTYPE")
        if "DTYPE" in own and "DTYPE" not in source.data and not _is_numbered(source):
            own = own[own["DTYPE"].isna()]  # a copy may have taken another record's keys
        pairs = found_only(joined(own, source.data, source.keys))
        single = bool((pairs.stops - pairs.starts == 1).all())
        yield Link(source.name, f"The source record, by {listed(source.keys)}", pairs, single)

    def _sequence_numbers(self) -> Iterator[Link]:
        for name, variable in self.dataset.variables.items():
            origins = [each.partition(".") for each in variable.sources]
            domains = [domain for domain, _, original in origins if original == name]
            if not is_sequence(name) or len(domains) != 1 or domains[0] not in self.inputs:
                continue
            if not (self.source and self.source.name == domains[0] and name in self.source.keys):
                own = self.dataset.data[["USUBJID", name]].dropna()
                pairs = joined(own, self.inputs[domains[0]].data, ["USUBJID", name])
                yield Link(domains[0], f"The record that {name} names", pairs)

    def _named_sources(self) -> Iterator[Link]:
        data = self.dataset.data
        for name in sorted(data["SRCDOM"].dropna().unique()) if "SRCDOM" in data else ():
            if name not in self.inputs:
                continue
            source = self.inputs[name].data
            own = data.loc[data["SRCDOM"] == name].reindex(columns=["USUBJID", "SRCSEQ"])
            numbered = own["SRCSEQ"].notna()
            if (sequence := sequence_variable(source)) and numbered.any():
                named = own[numbered].rename(columns={"SRCSEQ": sequence})
                pairs = joined(named, source, ["USUBJID", sequence])
                single = bool((pairs.stops - pairs.starts <= 1).all())
                yield Link(name, "The record that SRCDOM and SRCSEQ name", pairs, single)
            pairs = joined(own[~numbered], source, ["USUBJID"])
            words = "The subject's records in the dataset that SRCDOM names"
            yield Link(name, words, pairs, source["USUBJID"].is_unique)

    def siblings(
        self, step: Applied, own: Array, codes: Sequence[str] | None, by: Sequence[str], words: str
    ) -> Link:
        """From the `own` records to the step's input with the same `by`, of these parameters."""
        where = getattr(step.arguments, "where", None)
        conditions = [where, step.only]
        data = self.columns(*by, "PARAMCD", "AVAL", "DTYPE", *variables_in(*conditions))
        before = unpack(step.given)

        def read(frame: pd.DataFrame) -> pd.Series:
            chosen = frame["AVAL"].notna() | (step.name == "add_responder_records")
            for condition in conditions:
                if set(variables_in(condition)) <= set(frame):
                    chosen &= select(frame, condition)
            return chosen if codes is None else chosen & frame["PARAMCD"].isin(codes)

        chosen = read(data) & ~own & data["PARAMCD"].isin(before["PARAMCD"].unique())
        if "DTYPE" in data:
            kinds = before["DTYPE"].dropna().unique() if "DTYPE" in before else []
            chosen &= data["DTYPE"].isna() | data["DTYPE"].isin(kinds)
        pairs = joined(data[own], data[chosen], [name for name in by if name in data])
        # Later steps may have added or changed records, so that others now qualify.
        return Link(self.dataset.name, words, pairs, bool(chosen.sum() == read(before).sum()))

    def having(self, **values: Any) -> Array:
        data = self.columns("USUBJID", *values)
        found = [data[n].isna() if v == "" else data[n] == v for n, v in values.items()]
        return np.asarray(np.logical_and.reduce(found))


def _is_numbered(dataset: Dataset) -> bool:
    return any(name.endswith("SEQ") for name in dataset.keys)


def _frames_in(given: Any) -> Iterator[str]:
    if isinstance(given, pd.DataFrame):
        yield name_of(given)
    elif isinstance(given, list | tuple | dict) or hasattr(given, "model_fields_set"):
        for each in given.values() if isinstance(given, dict) else given:
            yield from _frames_in(each)


def _days(origins: Origins, step: Applied) -> Iterator[Link]:
    """A day that has no one sequence number was added up from several reports, or from none."""
    given = step.arguments
    source = origins.inputs[name_of(given.source)]
    sequence = sequence_variable(source.data)
    data = origins.columns("USUBJID", "ADT", *filter(None, [sequence]))
    own = data[origins.having(PARAMCD=given.code)]
    own = own[own[sequence].isna()] if sequence else own
    if own.empty:
        return
    numbered = source.data.assign(_POSITION=np.arange(len(source.data)))
    reads = [*variables_in(given.date), "_POSITION"]
    reports, _ = matching(given.subjects, numbered, ["USUBJID"], given.where, reads)
    days = reports.assign(ADT=dates_of(reports, given.date)).set_index("_POSITION")
    pairs = joined(own, days, ["USUBJID", "ADT"])
    yield Link(source.name, "The reports of this day", found_only(pairs))
    if given.covered:
        interviews = origins.inputs[name_of(given.covered.source)]
        asked = joined(
            own[pairs.starts == pairs.stops], _meeting(interviews, given.covered.where), ["USUBJID"]
        )
        words = "No report, so 0: the day is covered by one of the subject's interviews"
        yield Link(interviews.name, words, asked, exact=False)


def _meeting(source: Dataset, where: str | None) -> pd.DataFrame:
    """All the records, if the condition also reads the record that asks."""
    is_plain = not any(name.startswith(THIS) for name in variables_in(where))
    return source.data[select(source.data, where if is_plain else None)]


def _windows(origins: Origins, step: Applied) -> Iterator[Link]:
    given, name = step.arguments, origins.dataset.name
    counts_heavy = any(MEASURES[code].numerator == "heavy" for code in given.min_days)
    heavy = given.heavy if counts_heavy else None
    reads = ["USUBJID", "ADT", "AVAL", *variables_in(given.at_risk, heavy)]
    data = origins.columns(*reads, "PARAMCD", "AVISIT", "ASTDT", "AENDT")
    subject = pd.factorize(data["USUBJID"])[0] * _DAYS_APART
    day, first, last = (
        subject + data[each].to_numpy().astype("datetime64[D]").astype(np.int64)
        for each in ("ADT", "ASTDT", "AENDT")
    )
    reported = (data["PARAMCD"] == given.of) & data["AVAL"].notna()
    before = unpack(step.given, ["PARAMCD", "AVAL"])
    used_then = (before["PARAMCD"] == given.of) & before["AVAL"].notna()
    observed = reported & select(data, given.at_risk)
    days = {
        "reported": reported,
        "heavy": observed & select(data, heavy),
        "used": observed & (data["AVAL"] > 0),
        "abstinent": observed & (data["AVAL"] == 0),
    }
    in_windows = data["AVISIT"].isin([window.name for window in given.windows])
    for role in ("numerator", "denominator"):
        totals = {given.prefix + code: getattr(MEASURES[code], role) for code in given.min_days}
        for total in dict.fromkeys(each for each in totals.values() if each != "length"):
            codes = [code for code, each in totals.items() if each == total]
            rows = np.flatnonzero(in_windows & data["PARAMCD"].isin(codes))
            targets = np.flatnonzero(days.get(total, observed))
            pairs = between(rows, first[rows], last[rows], targets, day[targets])
            words = f"{role.capitalize()}: {TOTALS[total]}"
            yield Link(name, words, pairs, bool(reported.sum() == used_then.sum()))
    for code, fallback in (given.fallbacks or {}).items():
        own = data[origins.having(PARAMCD=given.prefix + code, FALLBKFL="Y")]
        source = origins.inputs[name_of(fallback.source)]
        asked = _meeting(source, fallback.where)
        words = "The subject's answers to the question that stands in for followback"
        yield Link(source.name, words, joined(own, asked, ["USUBJID"]), exact=False)


def _items_of(instrument: Instrument, code: str) -> set[str]:
    if code not in instrument.scores:
        return {code}
    return {item for part in instrument.reads(code) for item in _items_of(instrument, part)}


def _scores(origins: Origins, step: Applied) -> Iterator[Link]:
    """To the item records in the source, as a dataset need not keep its own."""
    given, source = step.arguments, origins.source
    if not (source and source.keys and set(source.keys) <= set(step.given)):
        return
    items = unpack(step.given, [*source.keys, *given.by, "PARAMCD", *variables_in(given.where)])
    items = items[select(items, given.where)] if given.where else items
    if repeats(source.data, source.keys).any():
        return  # a blind has withheld a key
    positions = positions_in(source.data, items, source.keys)
    data = origins.columns(*given.by, "PARAMCD")
    forms, item_forms = shared_codes(data, items, given.by)
    by_item, by_score = rows_by_value(items["PARAMCD"]), rows_by_value(data["PARAMCD"])
    for instrument in given.instruments.values():
        for code in filter(by_score.__contains__, instrument.scores):
            parts = (
                by_item[item] for item in sorted(_items_of(instrument, code)) if item in by_item
            )
            read, rows = np.concatenate([*parts, positions[:0]]), by_score[code]
            traced = read[positions[read] >= 0]
            pairs = found_only(equal(rows, forms[rows], positions[traced], item_forms[traced]))
            lacking = "; its other items are derived, and in no source record"
            yield Link(
                source.name, f"The items of {code}{lacking * (len(traced) < len(read))}", pairs
            )


def _summaries(origins: Origins, step: Applied) -> Iterator[Link]:
    given = step.arguments
    words = f"The records whose {given.statistic} this is"
    link = origins.siblings(step, origins.having(**given.values), None, given.by, words)
    yield Link(link.dataset, words, found_only(link.pairs), link.exact)


def _computed(origins: Origins, step: Applied) -> Iterator[Link]:
    given = step.arguments
    own, words = origins.having(PARAMCD=given.code), f"The records in {given.value}"
    yield origins.siblings(step, own, variables_in(given.value), given.by, words)


def _responders(origins: Origins, step: Applied) -> Iterator[Link]:
    given = step.arguments
    by = [name for name in origins.dataset.keys if not name.startswith("PAR")]
    words = f"The {given.of} record of the same time"
    yield origins.siblings(step, origins.having(PARAMCD=given.code), [given.of], by, words)


def _baselines(origins: Origins, step: Applied) -> Iterator[Link]:
    usual = ["USUBJID", "PARAMCD", *["BASETYPE"] * ("BASETYPE" in origins.dataset.variables)]
    by = step.arguments.by or usual
    data = origins.columns(*by, "ABLFL", *variables_in(step.only))
    data = data[select(data, step.only)]
    pairs = found_only(joined(data, data[data["ABLFL"] == "Y"], by))
    explained = ["BASE", "BASEC", "BNRIND", "CHG", "PCHG", "R2BASE"]
    yield Link(origins.dataset.name, "The baseline record", pairs, variables=explained)


_STEPS: dict[str, Callable[[Origins, Applied], Iterator[Link]]] = {
    "add_daily_records": _days,
    "add_window_records": _windows,
    "add_score_records": _scores,
    "add_summary_records": _summaries,
    "add_parameter_records": _computed,
    "add_responder_records": _responders,
    "add_baseline": _baselines,
}
