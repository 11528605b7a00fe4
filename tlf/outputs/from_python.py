"""Tables, listings and figures that a program asks for, with the keys of the study file."""

import datetime
from collections.abc import Mapping
from typing import Any

from pydantic import Field, ValidationError

from adam.dates.clock import stamp
from adam.errors import DefinitionError, Problem
from adam.metadata import StudyInfo, is_simulated
from adam.settings import Settings, explain
from analysis.planned.core.population import AnalysisSet
from tlf.outputs.making import Context, make_output
from tlf.outputs.output import Output
from tlf.outputs.plain_study import Data, arms_of, datasets_in, lone_dataset, treatment_of
from tlf.outputs.settings import Figure, Listing, Report, Table

_OWN_SET = "subjects"


def table(data: Data, **keys: Any) -> Output:
    """Make a table from DataFrames, with the keys of a table in the study file.

        tlf.table(adsl, title="Age", total=True, analyses=[{"summary": {"of": "AGE"}}])
        tlf.table(
            {"ADSL": adsl, "ADAE": adae},
            table="14.3.1",
            title="Adverse events",
            set={"label": "Safety Set", "flag": "SAFFL", "treatment": "TRT01A"},
            dataset="ADAE",
            analyses=[{"subjects": {"terms": ["AEBODSYS", "AEDECOD"]}}],
        )

    `data` is ADSL, or datasets by name. `set` is an analysis set itself, by default all of ADSL.
    `study` and `report` take the keys of those parts of the study file.
    """
    return _make(Table, data, keys)


def listing(data: Data, **keys: Any) -> Output:
    """Make a listing from DataFrames, with the keys of a listing in the study file.

        tlf.listing(adsl, title="Subjects", columns=["USUBJID", "AGE", "SEX"])

    `data`, `set`, `study` and `report` are as for `table`.
    """
    return _make(Listing, data, keys)


def figure(data: Data, **keys: Any) -> Output:
    """Make a figure from DataFrames, with the keys of a figure in the study file.

        tlf.figure(
            {"ADSL": adsl, "ADTTE": adtte},
            title="Time to relapse",
            dataset="ADTTE",
            analyses=[{"kaplan_meier": {}}],
            plot={"survival": {"x": "Days"}},
        )

    `data`, `set`, `study` and `report` are as for `table`.
    """
    return _make(Figure, data, keys)


class _About(Settings):
    id: str = ""
    title: str = ""
    sponsor: str = ""
    date: datetime.date | None = None


class _Surroundings(Settings):
    """What a study file would say outside the output."""

    study: _About = _About()
    report: Report = Report()
    set: AnalysisSet = Field(default=AnalysisSet(label="All Subjects"))


def _make(kind: type[Table | Listing | Figure], data: Data, keys: dict[str, Any]) -> Output:
    function = f"tlf.{kind.kind}"
    if isinstance(keys.get("set"), str):
        cause = "There is no study file here to name a set in, so `set` takes the set itself."
        remedy = 'Write set={"label": "Safety Set", "flag": "SAFFL"}.'
        raise DefinitionError(Problem(cause, function, remedy))
    keys = {name: each.tolist() if hasattr(each, "tolist") else each for name, each in keys.items()}
    outer = {name: keys.pop(name) for name in _Surroundings.model_fields if name in keys}
    problems: list[Problem] = []
    around = _read(_Surroundings, outer, function, problems)
    output = _read(kind, {kind.kind: 1, "title": "", "set": _OWN_SET, **keys}, function, problems)
    DefinitionError.raise_any(problems)

    if isinstance(data, Mapping):
        datasets = datasets_in(data, output)
    else:
        name, datasets = lone_dataset(data, output)
        output = output if "dataset" in keys else output.model_copy(update={"dataset": name})
        if name != "ADSL" and kind is not Listing:
            note = f"N is the number of subjects who have a record in {name}."
            output = output.model_copy(update={"footnotes": [*output.footnotes, note]})
    chosen = around.set
    if "treatment" not in chosen.model_fields_set:
        treatment = treatment_of(datasets["ADSL"], output)
        chosen = chosen.model_copy(update={"treatment": treatment})
    about = around.study
    simulated = any(map(is_simulated, datasets.values()))
    context = Context(
        StudyInfo(about.id, about.title, about.sponsor, simulated),
        arms_of(datasets["ADSL"], chosen),
        {_OWN_SET: chosen},
        around.report,
        datasets,
        stamp(about.date and datetime.datetime.combine(about.date, datetime.time())),
    )
    return Output(make_output(output, context), context)


def _read(model: Any, given: Mapping[str, Any], function: str, problems: list[Problem]) -> Any:
    try:
        return model.model_validate(given)
    except ValidationError as error:
        for path, cause in explain(error, model):
            problems.append(Problem(cause, ".".join(map(str, (function, *path)))))
    return None
