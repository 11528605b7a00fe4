"""Checks of an analysis dataset against the SDTM domains that it was made from."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.errors import some
from adam.frames.coded_text import is_text
from adam.frames.keys import positions_in, values_at
from adam.metadata import Dataset
from adam.schema.declared import TEXT_BYTES
from adam.schema.rules import (
    NUMERIC,
    Check,
    Prohibition,
    cannot_check,
    differs,
    family,
    has,
    names_matching,
    only_values,
    present,
    readable,
)

Domains = Mapping[str, Dataset]
Positions = NDArray[np.intp]
NO_SDTM = "No SDTM data were given"
_FROM_DM = ("AGE", "AGEU", "SEX", "RACE", "SUBJID", "SITEID", "ARM", "ACTARM")
_DOMAIN_NAME = "(?!AD)(SUPP|AP)?[A-Z]{2}[A-Z0-9]{0,2}|RELREC"


def checks_against_sdtm(domains: Domains, adam_names: Collection[str]) -> list[Check]:
    """With no domains, each says what it could not check."""
    return [
        Check("agrees-with-sdtm", 7, partial(_same_metadata, domains)),
        Check("source-records", 10, partial(_source_records, domains)),
        Check("subject-in-dm", 23, partial(_subjects_in_dm, domains), ("ADSL",)),
        Check("agrees-with-dm", 24, partial(_agrees_with_dm, domains), ("ADSL",)),
        Check("treatment-dates", 26, partial(_treatment_dates, domains), ("ADSL",)),
        Check("source-domain", 46, partial(_source_domain, domains, adam_names)),
    ]


def checks_of_events(domains: Domains, events: Dataset, adsl: Dataset | None) -> list[Check]:
    """Check 51 for ADAE, and then for AE itself."""
    return [
        Check("event-in-ae", 51, partial(_events_in_ae, domains)),
        Check("event-in-adae", 51, partial(_events_in_adae, events, adsl)),
    ]


def _obstacles(domains: Domains, name: str, dataset: Dataset, keys: list[str]) -> list[Prohibition]:
    """Why the dataset cannot be matched with this domain, if it cannot."""
    if name not in domains:
        return [cannot_check(f"The SDTM data have no {name}" if domains else NO_SDTM)]
    for key in keys:
        types = NUMERIC if key.endswith("SEQ") else ("text",)
        for each in (dataset, domains[name]):
            if found := list(readable(each, f"The match with {name}", [key], *types)):
                return [cannot_check(f"{found[0].cause} in {each.name}")]
    return []


def _unchanged(
    dataset: Dataset, domain: Dataset, names: list[str], positions: Callable[[], Positions]
) -> Iterator[Prohibition]:
    def broken(name: str, data: pd.DataFrame) -> pd.Series:
        original = values_at(domain.data[name], positions())
        changed = differs(data[name], original) & (positions() >= 0)
        if is_text(original) and changed.any():
            rows = changed.to_numpy(copy=True)
            changed[rows] = list(map(_is_changed_text, data[name][rows], original[rows]))
        return changed

    for name in present(domain, *names):
        if dataset.data[name].dtype != domain.data[name].dtype:
            yield cannot_check(f"{name} was not compared: its type differs in {domain.name}", name)
            continue
        remedy = "Copy it unchanged, or give it another name."
        yield Prohibition(
            f"{name} differs from {domain.name}.{name}", (name,), partial(broken, name), remedy
        )


def _is_changed_text(copy: object, original: object) -> bool:
    """Of text that XPT cannot hold, the variable can have only the first part."""
    if not (isinstance(copy, str) and isinstance(original, str)):
        return True
    return not (len(original.encode()) > TEXT_BYTES and original.startswith(copy))


def _same_metadata(domains: Domains, dataset: Dataset) -> Iterator[Prohibition]:
    if not domains:
        yield cannot_check(NO_SDTM)
    for name, variable in dataset.variables.items():
        namesakes = {d.name: d.variables[name] for d in domains.values() if name in d.variables}
        labels = {domain: each.label for domain, each in namesakes.items() if each.label}
        types = {domain: family(each.type) for domain, each in namesakes.items()}
        if namesakes and not labels:
            yield cannot_check("The SDTM data lack some labels", name)
        for what, ours, theirs in (
            ("label", variable.label, labels),
            ("type", family(variable.type), types),
        ):
            # Domains may differ among themselves, so agreeing with one is enough.
            if ours and theirs and ours not in theirs.values():
                domain = min(theirs)
                yield Prohibition(
                    f"The {what} of {name} is {ours!r}, but {theirs[domain]!r} in {domain}",
                    remedy="Keep SDTM's, or give the variable another name.",
                    about=name,
                )


def _source_records(domains: Domains, dataset: Dataset) -> Iterator[Prohibition]:
    for sequence in names_matching(dataset, "[A-Z]{2}SEQ"):
        obstacles = _obstacles(domains, sequence[:2], dataset, ["USUBJID", sequence])
        yield from obstacles or _copied_records(dataset, domains[sequence[:2]], sequence)


def _copied_records(dataset: Dataset, domain: Dataset, sequence: str) -> Iterator[Prohibition]:
    @cache
    def positions() -> Positions:
        found = positions_in(domain.data, dataset.data, ["USUBJID", sequence])
        return np.where(dataset.data[sequence].isna(), -1, found)

    yield Prohibition(
        f"USUBJID and {sequence} name no record of {domain.name}",
        (sequence,),
        lambda d: d[sequence].notna() & (positions() < 0),
    )
    copied = names_matching(dataset, f"{sequence[:2]}(?!SEQ$).+")
    yield from _unchanged(dataset, domain, copied, positions)


def _subjects_in_dm(domains: Domains, adsl: Dataset) -> Iterator[Prohibition]:
    yield from _obstacles(domains, "DM", adsl, ["USUBJID"]) or [
        only_values("USUBJID", domains["DM"].data["USUBJID"].tolist(), "USUBJID is not in DM")
    ]


def _agrees_with_dm(domains: Domains, adsl: Dataset) -> Iterator[Prohibition]:
    yield from _obstacles(domains, "DM", adsl, ["USUBJID"]) or _unchanged(
        adsl,
        domains["DM"],
        list(present(adsl, *_FROM_DM)),
        cache(lambda: positions_in(domains["DM"].data, adsl.data, ["USUBJID"])),
    )


def _treatment_dates(domains: Domains, adsl: Dataset) -> Iterator[Prohibition]:
    for name in ("TRTSDT", "TRTEDT"):
        if present(adsl, name, f"{name}M"):
            continue
        if "EX" in domains:
            yield Prohibition(f"The study has EX, so ADSL needs {name} or {name}M", about=name)
        elif not domains:
            yield cannot_check(NO_SDTM)


def _source_domain(
    domains: Domains, adam_names: Collection[str], dataset: Dataset
) -> Iterator[Prohibition]:
    if not has(dataset, ["SRCDOM"], "text"):
        return
    known = [*adam_names, *domains]
    if not domains:
        named_here = sorted(set(dataset.data["SRCDOM"].dropna().unique()) - set(known))
        if possible := [name for name in named_here if re.fullmatch(_DOMAIN_NAME, name)]:
            known += possible
            yield cannot_check(f"{NO_SDTM}, in which to look for {some(possible)}", "SRCDOM")
    yield only_values("SRCDOM", known, "SRCDOM names no SDTM domain or ADaM dataset")


_EVENT = ["STUDYID", "USUBJID", "AESEQ"]


def _events_in_ae(domains: Domains, adae: Dataset) -> Iterator[Prohibition]:
    yield from _obstacles(domains, "AE", adae, _EVENT) or [
        Prohibition(
            "AE lacks the event",
            tuple(_EVENT),
            lambda d: pd.Series(positions_in(domains["AE"].data, d, _EVENT) < 0),
        )
    ]


def _events_in_adae(adae: Dataset, adsl: Dataset | None, ae: Dataset) -> Iterator[Prohibition]:
    if _obstacles({"AE": ae}, "AE", adae, _EVENT):
        return  # the check of ADAE has said why
    lacking = pd.Series(positions_in(adae.data, ae.data, _EVENT) < 0)
    subjects = (adsl or ae).data.get("USUBJID", ae.data["USUBJID"])
    analysed = ae.data["USUBJID"].isin(subjects.unique()).to_numpy()
    remedy = "Keep every event, and select with a flag."
    yield Prohibition(
        f"{adae.name} lacks the event", tuple(_EVENT), lambda _: lacking & analysed, remedy
    )
    # ADAE cannot hold these without breaking check 9.
    cause = f"{adae.name} lacks the event, whose subject is not in ADSL,"
    yield Prohibition(cause, tuple(_EVENT), lambda _: lacking & ~analysed, warning=True)
