"""From derived records to a dataset: variables in order, metadata whole, rows sorted."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from adam.datasets.derivation import Derivation
from adam.datasets.lineage import distinct_terms, is_working
from adam.datasets.wording import in_plain_words
from adam.derive.frames import flag
from adam.derive.phrases import in_words
from adam.errors import DefinitionError, Problem
from adam.frames.columns import DTYPES, UnknownVariableError, require
from adam.frames.keys import distinct_records
from adam.metadata import SIMULATED_FLAG, SIMULATED_VARIABLE, Codelist, Dataset, Term, Variable
from adam.standards import (
    codelist_for,
    coding_dictionary,
    required_variables,
    standard_codelist,
    standard_variable,
)

_KEY_WORDS = {"USUBJID": "subject", "PARAMCD": "parameter", "AVISITN": "analysis visit"}
_LISTED_FROM_DATA = {"PARAMCD": "PARAM", "PARAM": None}


def finish(derivation: Derivation, simulated: bool) -> Dataset:
    name, entry, plan = derivation.name, derivation.entry, derivation.plan
    names = _published_names(derivation)
    public = [each for each in derivation.data if not is_working(each)]
    problems: list[Problem] = []
    for key, wanted, within in [
        ("keep", entry.keep, pd.DataFrame(columns=derivation.data.columns)),
        ("keys", entry.keys, pd.DataFrame(columns=public)),
        ("variables", entry.variables, pd.DataFrame(columns=names)),
    ]:
        try:
            require(within, wanted, name)
        except UnknownVariableError as error:
            problems += (
                plan.with_advice_on_absence(error, name).within(plan.place(name, key)).problems
            )
    DefinitionError.raise_any(problems)

    derivation.sort()
    data = derivation.data[names].copy(deep=False)
    derivation.lineage.kinds.settle(derivation.data)
    variables = {each: _variable(derivation, each, data) for each in names}
    for each, variable in variables.items():
        if data[each].isna().all():
            data[each] = pd.Series(float("nan"), index=data.index, dtype=DTYPES[variable.type])
    if simulated:
        data[SIMULATED_FLAG] = flag(pd.Series(True, index=data.index))
        variables[SIMULATED_FLAG] = replace(
            SIMULATED_VARIABLE,
            codelist=standard_codelist(SIMULATED_FLAG),
            origin="Assigned",
            method="'Y': the source data are simulated, and describe no real person.",
        )
    _refuse_unversioned(derivation, variables)
    data.attrs = {}
    words = [_KEY_WORDS.get(key, key) for key in entry.keys if key != "STUDYID"]
    return Dataset(
        name,
        data,
        variables,
        label=entry.label or "",
        keys=tuple(entry.keys),
        kind=entry.kind,
        structure=entry.structure or f"One record per {in_words(words)}",
        comment=in_plain_words("\n".join(dict.fromkeys(derivation.lineage.record_notes))),
    )


def _published_names(derivation: Derivation) -> list[str]:
    entry = derivation.entry
    source = derivation.inputs[entry.source].variables if entry.source else {}
    wanted = {*required_variables(entry.kind), *entry.keep, *entry.keys}
    kept = [name for name in source if name in wanted]
    derived = derivation.lineage.derived
    body = [*derived, *kept] if entry.kind in ("BDS", "TTE") else [*kept, *derived]
    names = dict.fromkeys(["STUDYID", "USUBJID", *entry.from_adsl, *body])
    return [n for n in names if n in derivation.data and not is_working(n) and n != SIMULATED_FLAG]


def _variable(derivation: Derivation, name: str, data: pd.DataFrame) -> Variable:
    entry, plan = derivation.entry, derivation.plan
    variable = derivation.lineage.final(name, data[name])
    standard = standard_variable(name, entry.kind)
    codelist = variable.codelist
    if dictionary := coding_dictionary(name):
        version = plan.dictionaries.get(dictionary, "")
        codelist = Codelist(dictionary, dictionary=dictionary, version=version)
    elif name in _LISTED_FROM_DATA and not (codelist and name == "PARAM"):
        codelist = _observed(data, name, _LISTED_FROM_DATA[name])
    if codelist and not (codelist.terms or codelist.dictionary):
        codelist = None
    if variable.type == "text":
        codelist = codelist or codelist_for(name, entry.kind, data[name])
    variable = replace(
        variable,
        codelist=codelist,
        mandatory=bool(standard and standard.mandatory),
        rules=derivation.lineage.rules(name, derivation.data),
    )
    if stated := entry.variables.get(name):
        changes = stated.model_dump(exclude_none=True)
        if stated.codelist:
            changes["codelist"] = plan.codelists[stated.codelist]
        variable = replace(variable, **changes)
    return variable


def _observed(data: pd.DataFrame, name: str, decode: str | None) -> Codelist:
    columns = [name, decode] if decode and decode in data else [name]
    rows = distinct_records(data, columns).dropna().sort_values(columns)
    return Codelist(name, distinct_terms(Term(*row) for row in rows.itertuples(index=False)))


def _refuse_unversioned(derivation: Derivation, variables: Mapping[str, Variable]) -> None:
    lists = [variable.codelist for variable in variables.values() if variable.codelist]
    DefinitionError.raise_any(
        Problem(
            f"Variables are coded in {each.dictionary}, and define.xml needs its version.",
            derivation.plan.place(derivation.name),
            f'State it at the top of the study file: dictionaries: {{{each.dictionary}: "..."}}',
        )
        for each in lists
        if each.dictionary and not each.version
    )
