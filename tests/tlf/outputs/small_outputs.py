"""Makes one output of eight subjects and one dataset, and keeps the warnings that it draws."""

import warnings
from dataclasses import replace
from datetime import datetime
from types import SimpleNamespace

from pydantic import TypeAdapter
from ruamel.yaml import YAML

from adam.metadata import StudyInfo
from adam.standards import standard_codelist
from adam.warning import CodedWarning
from analysis.planned.core.population import AnalysisSet, Arm
from tests.analysis.planned.trial import dataset
from tlf.layout.document import Grid
from tlf.outputs.making import Context, make_output
from tlf.outputs.settings import OutputEntry, Report

SUBJECTS = {
    "USUBJID": list("12345678"),
    "TRT01P": list("ABABABAB"),
    "SEX": list("FFMMFFMM"),
    "RACE": ["WHITE"] * 7 + ["ASIAN"],
    "DTHFL": ["Y"] + [None] * 7,
    "YEARS": [1.0] * 8,
}
_SETS = {"all": AnalysisSet(label="All"), "women": AnalysisSet(label="Women", where="SEX = 'F'")}
_OUTPUT = TypeAdapter(OutputEntry)


def _described(name, data, codelists, sources):
    found = dataset(name, data)
    variables = {
        n: replace(
            v,
            codelist=codelists.get(n) or (standard_codelist(n) if "AE" in n else None),
            sources=sources.get(n, ()),
        )
        for n, v in found.variables.items()
    }
    return replace(found, variables=variables)


def made(text, records, sources=None, **codelists):
    given = YAML(typ="safe").load(text)
    number = {} if {"listing", "figure"} & given.keys() else {"table": 1}
    output = _OUTPUT.validate_python(
        {**number, "title": "T", "set": "all", "dataset": "ADX", **given}
    )
    datasets = {
        "ADSL": _described("ADSL", SUBJECTS, {}, {}),
        "ADX": _described("ADX", records, codelists, sources or {}),
    }
    arms, created = [Arm(name="A"), Arm(name="B")], datetime(2020, 1, 1)
    context = Context(StudyInfo("S1", "Trial"), arms, _SETS, Report(), datasets, created)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CodedWarning)
        found = make_output(output, context)
    details = [each.message.details for each in caught if each.category is CodedWarning]
    return SimpleNamespace(
        results=found.statistics,
        items=found.body.items,
        notes=found.body.notes,
        footnotes=found.document.footnotes,
        warnings=details,
        codes=[each.code for each in details],
    )


def rows(output):
    grids = (item for item in output.items if isinstance(item, Grid))
    return [[cell.text for cell in row.cells] for grid in grids for row in grid.rows]


def values(output, statistic):
    """The values of a statistic, by the labels of their levels and arm."""
    return {
        " ".join(level.label for level in (*r.levels, r.arm) if level): r.value
        for r in output.results
        if r.statistic == statistic
    }
