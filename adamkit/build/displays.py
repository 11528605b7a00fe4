"""An output as define.xml and ARS tell of it: what ran, on which records, with which settings."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from pydantic_core import to_jsonable_python

from adam.results import Result
from analysis.planned.core.base import Analysis
from analysis.planned.core.population import Population
from define.displays import AnalysedSet, AnalysisRun, Coordinates, Display, Value
from tlf.outputs.making import MadeOutput
from tlf.outputs.runs import CompletedAnalysis
from tlf.outputs.settings import Analysed, OutputEntry, Report

_INFERENCE = ("_p", "_lower", "_upper")
_REASONS = {
    "protocol": "SPECIFIED IN PROTOCOL",
    "plan": "SPECIFIED IN SAP",
    "data": "DATA DRIVEN",
    "regulator": "REQUESTED BY REGULATORY AGENCY",
}


def describe_output(
    output: OutputEntry,
    runs: tuple[AnalysisRun, ...],
    subtitles: tuple[str, ...],
    footnotes: tuple[str, ...],
    report: Report,
) -> Display:
    about = (output.id, output.name, output.title, f"tlf/{output.id}.docx")
    if not isinstance(output, Analysed):
        return Display(*about, (), subtitles, footnotes)
    purpose = f"{report.purpose(output.id).upper()} OUTCOME MEASURE"
    return Display(*about, runs, subtitles, footnotes, _REASONS[output.reason], purpose)


def describe_runs(output: OutputEntry, made: MadeOutput) -> tuple[AnalysisRun, ...]:
    if not made.sizes:
        return ()
    found: dict[str, list[Result]] = defaultdict(list)
    for result in made.statistics:
        found[result.source.analysis].append(result)
    sizes = AnalysisRun(
        f"{output.id}.0",
        "Subjects in the analysis set",
        _subjects(made.sizes.records.population),
        ("ADSL",),
        "USUBJID",
        values=_values(found[f"{output.id}.0"]),
    )
    return (sizes, *(_run(each, found[each.id]) for each in made.ran))


def _subjects(population: Population) -> AnalysedSet:
    chosen, arms = population.analysis_set, tuple(arm.name for arm in population.arms)
    return AnalysedSet(
        population.name,
        chosen.label,
        chosen.condition or "",
        tuple(chosen.treatment),
        () if set(arms) == set(population.study_arms) else arms,
        {group.name: group.arms for group in (*population.arms, *population.groups)},
    )


def _run(ran: CompletedAnalysis, results: Sequence[Result]) -> AnalysisRun:
    analysis, subjects = ran.analysis, _subjects(ran.population)
    heading = " / ".join(filter(None, [analysis.under, ran.label]))
    what = analysis.title
    if analysis.variable not in ("", "USUBJID"):
        what += f" of {analysis.variable}"
    return AnalysisRun(
        ran.id,
        f"{heading}: {what}" if heading else what,
        subjects,
        tuple(dict.fromkeys(analysis.datasets)),
        analysis.variable,
        analysis.selection or "",
        analysis.treatment or "",
        tuple(analysis.by),
        tuple(analysis.reads()),
        analysis.is_own or _is_inferential(analysis, results),
        "\n".join(_documentation(ran, subjects, results)),
        _code(analysis, subjects),
        _values(results),
    )


def _is_inferential(analysis: Analysis, results: Sequence[Result]) -> bool:
    statistics = {result.statistic for result in results}
    # Every mean and incidence has its limits, whether or not they are shown.
    for name in ("mean", "incidence"):
        if not any(f"{{{name}_lower" in line for line in analysis.lines().values()):
            statistics -= {f"{name}_lower", f"{name}_upper"}
    return analysis.is_model or any(f"_{name}".endswith(_INFERENCE) for name in statistics)


def _documentation(
    ran: CompletedAnalysis, subjects: AnalysedSet, results: Sequence[Result]
) -> Iterator[str]:
    analysis = ran.analysis
    yield f"Subjects: {subjects.label} ({subjects.condition or 'all of ADSL'})."
    where = f" where {analysis.selection}" if analysis.selection else ""
    yield f"Records: {analysis.dataset}{where}."
    if treatment := analysis.treatment or " or ".join(subjects.treatment):
        arms = (arm.name for arm in ran.population.arms)
        yield f"Arms, by {treatment}: {'; '.join(arms)}."
        for name, held in subjects.groups.items():
            if held != (name,):
                yield f"{name} pools {'; '.join(held)}."
    if analysis.by:
        yield f"Repeated for each {' and '.join(analysis.by)}."
    yield from analysis.documentation()
    methods: dict[str, dict[str, None]] = defaultdict(dict)
    for result in results:
        methods[result.method][result.statistic] = None
    for method, names in methods.items():
        yield f"{method.rstrip('.')}. Statistics: {', '.join(names)}."
    yield from dict.fromkeys([*ran.outcome.notes, *(r.warning for r in results if r.warning)])


def _code(analysis: Analysis, subjects: AnalysedSet) -> str:
    """JSON values are YAML too, and need no thought about quoting."""
    given = {
        key: value
        for key, value in analysis
        if key not in analysis.DISPLAY_KEYS and value is not None
    }
    settings = to_jsonable_python(given, exclude_none=True)
    settings["set"] = subjects.name
    fields = type(analysis).model_fields
    lines = [
        f"  {key}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in settings.items()
        if value or value != fields[key].default
    ]
    return "\n".join([f"{analysis.key}:", *lines])


def _values(results: Sequence[Result]) -> tuple[Value, ...]:
    coordinates: dict[int, Coordinates] = {}
    values = []
    for each in results:
        if (key := id(each.levels)) not in coordinates:
            coordinates[key] = tuple((level.variable, level.value) for level in each.levels)
        arm = str(each.arm.value) if each.arm else None
        reference = str(each.reference.value) if each.reference else None
        values.append((each.statistic, each.method, each.value, arm, reference, coordinates[key]))
    return tuple(values)
