"""What a study file would say of DataFrames that come without one: datasets, treatment and arms."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from adam.errors import DataError, DefinitionError, Problem, collecting
from adam.frames.columns import coded_dataset, require, show_records
from adam.frames.keys import repeats
from adam.metadata import Dataset
from adam.schema import as_dataset
from adam.warning import warn
from analysis.planned.core.population import AnalysisSet, Arm, Cohort, Population
from analysis.planned.core.records import Selection, select_records
from tlf.outputs.making import datasets_of
from tlf.outputs.settings import Figure, Listing, Table

Data = pd.DataFrame | Dataset | Mapping[str, pd.DataFrame | Dataset]
_TREATMENTS = ("TRT01P", "TRTP", "TRT01A", "TRTA", "ARM")
_UNNAMED = ("ADBDS", "ADOCCDS", "DATA")
"""What `as_dataset` calls a DataFrame whose variables tell no standard name."""
_Entry = Table | Listing | Figure


def datasets_in(data: Mapping[str, pd.DataFrame | Dataset], output: _Entry) -> dict[str, Dataset]:
    """Those that the output reads."""
    wanted = datasets_of(output)
    given = {str(name).upper(): each for name, each in data.items()}
    if "ADSL" not in given:
        cause = "The data have no ADSL, which says who is in each arm and gives the denominators."
        raise DefinitionError(Problem(cause, remedy="Add it under the name ADSL."))
    unread = [name for name in given if name not in wanted]
    if wanted == ["ADSL"] and len(unread) == 1 and "dataset" not in output.model_fields_set:
        warn(
            "records-left-out",
            f"{unread[0]} was passed, but the output reads only ADSL.",
            f'Give dataset="{unread[0]}" or, if ADSL is meant, dataset="ADSL".',
        )
    found: dict[str, Dataset] = {}
    problems: list[Problem] = []
    for name, each in given.items():
        with collecting(problems, name):
            # The others are named only so that a misspelt name gets its suggestion.
            found[name] = (
                coded_dataset(as_dataset(each, name))
                if name in wanted
                else Dataset(name, pd.DataFrame(), {})
            )
    DataError.raise_any(problems)
    for name in found.keys() & wanted:
        _require_subjects(found[name], found["ADSL"])
    if (twice := repeats(found["ADSL"].data, ["USUBJID"])).any():
        shown = show_records(found["ADSL"].data[twice], [])
        raise DataError(f"ADSL has more than one record of a subject: {shown}.")
    return found


def _require_subjects(dataset: Dataset, adsl: Dataset) -> None:
    """A record that matched no subject would be left out in silence."""
    for each in (adsl, dataset):
        require(each.data, ["USUBJID"], each.name)
    subjects = dataset.data["USUBJID"]
    if (strays := subjects.isna() | ~subjects.isin(adsl.data["USUBJID"])).any():
        cause = f"{dataset.name} has records of no subject in ADSL: "
        cause += f"{show_records(dataset.data[strays], [])}."
        remedy = "Pass the whole of ADSL, and choose the subjects with `set`."
        raise DataError(Problem(cause, remedy=remedy))


def lone_dataset(data: pd.DataFrame | Dataset, output: _Entry) -> tuple[str, dict[str, Dataset]]:
    """The name of a dataset that comes alone, and with it what stands in for ADSL."""
    dataset, named = coded_dataset(as_dataset(data)), datasets_of(output)[1:]
    if len(named) == 1 and dataset.name in _UNNAMED:
        dataset = coded_dataset(as_dataset(data, named[0]))
    _require_subjects(dataset, dataset)
    subjects, repeated = dataset, repeats(dataset.data, ["USUBJID"]).any()
    if repeated and dataset.name == "ADSL":
        dataset = replace(dataset, name="DATA")
    if repeated and isinstance(output, Listing):
        ids = dataset.data[["USUBJID"]].drop_duplicates(ignore_index=True)
        subjects = Dataset(dataset.name, ids, {"USUBJID": dataset.variables["USUBJID"]})
    elif (repeated or dataset.kind in ("AE", "OCCDS")) and not isinstance(output, Listing):
        cause = "These records do not say who is in each arm, which the denominators need."
        name = "ADXX" if dataset.name in _UNNAMED else dataset.name
        remedy = f'Pass ADSL as well: {{"ADSL": adsl, "{name}": data}}, dataset="{name}".'
        raise DefinitionError(Problem(cause, remedy=remedy))
    return dataset.name, {dataset.name: dataset, "ADSL": subjects}


def treatment_of(adsl: Dataset, output: _Entry) -> list[str]:
    """The variable that names each subject's arm, where the analysis set does not say."""
    if output.treatment and output.treatment in adsl.data:
        return [output.treatment]
    if isinstance(output, Listing) and not output.arms:
        return []  # so that a subject with no arm is listed too
    if found := [name for name in _TREATMENTS if name in adsl.data]:
        return found[:1]
    cause = f"{adsl.name} has none of {', '.join(_TREATMENTS)}, so the arms are not known."
    remedy = 'Name their variable in `treatment`. For no arms, give `set` the key "treatment": [].'
    raise DefinitionError(Problem(cause, remedy=remedy))


def arms_of(adsl: Dataset, chosen: AnalysisSet) -> list[Arm]:
    """The arms that the set's subjects have, in the order of a codelist or a numeric twin."""
    if chosen.arms or not chosen.treatment:
        return list(chosen.arms)
    require(adsl.data, chosen.treatment, adsl.name)
    if others := [name for name in chosen.treatment if adsl.variables[name].type != "text"]:
        raise DefinitionError(f"An arm's name is text, unlike {others[0]}. Use its text variable.")
    everyone = {"": chosen.model_copy(update={"treatment": []})}
    population = Population.find(Cohort(set=""), [], everyone, adsl)
    records = select_records(Selection(), chosen.treatment, population, {"ADSL": adsl})
    levels = (level for name in chosen.treatment for level in records.categories(name, "arm"))
    return [Arm(name=str(name)) for name in dict.fromkeys(level.value for level in levels)]
