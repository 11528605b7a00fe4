"""Run the study's own YAML on a few inline records. Everyone is randomized on 1 January 2023."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd

from adam.datasets.building import derive_datasets
from adam.frames.columns import DTYPES
from adam.metadata import Variable
from adamkit.study.loading import load_study
from studies.simulation.ncig007r.adverse_events import QUALIFIERS
from studies.simulation.ncig007r.trial import simulate
from tests.tables import table, values

study = cache(lambda: load_study("ncig007r"))


@cache
def _layouts():
    domains = {domain.name: domain for domain in simulate(1, 20)}
    qualifiers = {name: Variable(name, label) for name, label in QUALIFIERS.items()}
    domains["AE"] = replace(domains["AE"], variables={**domains["AE"].variables, **qualifiers})
    return domains


def day(number):
    return None if pd.isna(number) else str(date(2023, 1, 1) + timedelta(int(number)))


def records(text, **constants):
    """An inline table, in which a *DTC column may give days from randomization, as `d-3`."""
    data = table(text).assign(**constants)
    for name in data.filter(regex="DTC$"):
        days = data[name].str.extract(r"^d(-?\d+)(T.*)?$")
        dated = [
            old if pd.isna(number) else day(number) + ("" if pd.isna(time) else time)
            for old, number, time in zip(data[name], days[0], days[1], strict=True)
        ]
        data[name] = dated
    return data


def subjects(text):
    """DM and DS from a row per subject: LASTDOSE and END as days, and the REASON for leaving."""
    given = table(text)
    dosed, failed = given["LASTDOSE"].notna(), given["REASON"] == "SCREEN FAILURE"
    dm = given[["USUBJID"]].assign(
        SUBJID=given["USUBJID"],
        SITEID="01",
        RFICDTC=day(-10),
        RFXSTDTC=np.where(dosed, day(0), None),
        RFXENDTC=[day(each) for each in given["LASTDOSE"]],
        ARM=np.where(failed, None, "Placebo"),
        ACTARM=np.where(dosed, "Placebo", None),
    )
    event = given.assign(DSCAT="DISPOSITION EVENT", DSDECOD=given["REASON"])
    early = given["REASON"].replace("COMPLETED", "ADVERSE EVENT")
    parts = [
        given[~failed].assign(DSDECOD="RANDOMIZED", DSSTDTC=day(0)),
        event.assign(DSSCAT="STUDY PARTICIPATION", DSSTDTC=[day(each) for each in given["END"]]),
        event.assign(
            DSSCAT="STUDY TREATMENT", DSDECOD=early.mask(given["LASTDOSE"] >= 83, "COMPLETED")
        )[dosed],
    ]
    return {"DM": dm, "DS": pd.concat(parts, ignore_index=True)}


def derive(name, **tables):
    """The validated dataset. A domain or variable that `tables` lacks is empty."""
    plan, wanted = study().plan, [name]
    for each in wanted:
        wanted += [need for need in plan.needs.get(each, ()) if need not in wanted]
    plan = replace(plan, datasets={n: entry for n, entry in plan.datasets.items() if n in wanted})
    domains = {n: _domain(n, tables.get(n)) for n in wanted if n not in plan.datasets}
    return derive_datasets(plan, domains, False, lambda _: None)[name].data


def _domain(name, given):
    layout = _layouts()[name]
    given = pd.DataFrame() if given is None else given.reset_index(drop=True)
    given = given.assign(STUDYID="NCIG-007R", **{f"{name}SEQ": given.index + 1})
    types = {each: DTYPES[variable.type] for each, variable in layout.variables.items()}
    return replace(layout, data=given.reindex(columns=list(types)).astype(types))


def assert_rows(data, expected, names):
    for name in names.split():
        assert values(data[name]) == values(expected[name]), name
