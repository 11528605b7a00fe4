"""Runs an analysis, or else its fallbacks, and gives its results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from adam.dates.cutoff import cutoff_day
from adam.errors import Problem, count_of
from adam.metadata import Dataset
from adam.results import Provenance, Result
from analysis.errors import FitError
from analysis.planned.checks.classes import with_noise_merged
from analysis.planned.core.base import Analysis
from analysis.planned.core.conditions import all_of
from analysis.planned.core.own import check_denominators, compute_own, for_own_analysis
from analysis.planned.core.population import Population
from analysis.planned.core.records import Records, Selection, is_too_early, select_records
from analysis.planned.core.statistics import COUNTED, RecordsUsed, Statistics, sentence


@dataclass(frozen=True)
class Outcome:
    results: tuple[Result, ...]
    notes: tuple[str, ...]
    chosen: int
    """Which of the candidates gave the results."""
    records: Records = field(compare=False, repr=False)
    """Those that it selected."""
    used: Mapping[str, Sequence[RecordsUsed]] = field(compare=False, repr=False)
    """By the id of each result, which of them it was computed from."""


def run(
    candidates: Sequence[Analysis],
    population: Population,
    datasets: Mapping[str, Dataset],
    *,
    output: str,
    name: str,
    side_by_side: Sequence[str] = (),
    unplanned: Analysis | None = None,
) -> Outcome:
    """Run the first analysis; while one cannot be fitted, the next. The results say what failed.

    `unplanned` is the last resort, where it is too early in the trial for the others.
    """
    failures: list[Problem] = []
    for number, planned in enumerate([*candidates, *filter(None, [unplanned])]):
        if planned is unplanned and not is_too_early(datasets[planned.dataset], population):
            break
        analysis, records, on_groups = _with_known_groups(planned, population, datasets)
        records = replace(records, side_by_side=tuple(side_by_side))
        records = with_noise_merged(records, analysis.classes(records))
        if analysis.is_own:
            records = for_own_analysis(records)
        try:
            found = (
                compute_own(analysis, records) if analysis.is_own else [*analysis.compute(records)]
            )
        except FitError as error:
            if not number:  # the subjects who are left out may be why it failed
                analysis.check_eventless(records)
            reason = " ".join(
                f"{sentence(p.cause).rstrip('.')}." for p in error.problems if p.cause
            )
            failures.append(Problem(f"The {analysis.describe()} could not be fitted. {reason}"))
            continue
        analysis.check(records)
        if not number:
            analysis.check_eventless(records)
        if failures:
            scope = " for every group" if analysis.by else ""
            shown = f"The planned fallback is shown{scope}: {analysis.describe()}."
            if planned is unplanned:
                shown = "No estimate or test is given from the data so far."
            note = " ".join([*map(str, failures), shown])
            found = [each._replace(warnings=(note, *each.warnings)) for each in found]
        notes = [*on_groups, *analysis.notes(records)]
        if analysis.is_own:
            notes += check_denominators(analysis, records, found)
        if analysis.fixed_sequence:
            found = analysis.fixed_sequence.applied(found)
            if any(each.reference for each in found):
                notes.append(analysis.fixed_sequence.note)
        about = analysis.dataset, population.name, analysis.selection or "", analysis.variable
        return _outcome(
            found, Provenance(output, name, *about, analysis.decimals), records, notes, number
        )
    remedy = "Declare a further fallback." if len(failures) > 1 else "Declare a fallback."
    raise FitError(*failures[:-1], replace(failures[-1], remedy=remedy))


def _with_known_groups(
    analysis: Analysis, population: Population, datasets: Mapping[str, Dataset]
) -> tuple[Analysis, Records, list[str]]:
    """At a cut-off, a record whose `by` group is not known yet is left out, with a footnote."""
    names = [*analysis.by, *analysis.reads()]
    records = select_records(analysis, names, population, datasets)
    unknown = [] if cutoff_day() is None else [n for n in analysis.by if records.data[n].hasnans]
    if not unknown:
        return analysis, records, []
    subjects = records.data["USUBJID"][records.data[unknown].isna().any(axis=1)].nunique()
    labels = " or ".join(records.variables[name].label or name for name in unknown)
    whose = count_of(subjects, "subject")
    note = f"Records of {whose} had no {labels} by the cut-off, and are left out."
    where = all_of(analysis.where, *(f"{name} is not missing" for name in unknown))
    analysis = analysis.model_copy(update={"where": where})
    return analysis, select_records(analysis, names, population, datasets), [note]


def set_sizes(population: Population, output: str) -> Outcome:
    """The number of subjects in each group: the N of the column headings."""
    adsl = population.adsl
    records = select_records(Selection(allow_empty=True), [], population, {"ADSL": adsl})
    found = [
        members.statistics(
            {"N": len(members)},
            "Subjects in the analysis set",
            used=[members.use(COUNTED, by_subject=True)],
        )
        for members in map(records.members, population.groups)
    ]
    source = Provenance(output, f"{output}.0", adsl.name, population.name, "", "USUBJID")
    return _outcome(found, source, records)


def _outcome(
    found: Iterable[Statistics],
    source: Provenance,
    records: Records,
    notes: Sequence[str] = (),
    chosen: int = 0,
) -> Outcome:
    results, used = list[Result](), {}
    for each in found:
        place = each.arm, each.reference, each.levels, each.denominator
        warning = " ".join(dict.fromkeys(each.warnings))
        for name, value in each.values.items():
            id = f"{source.analysis}.{len(results) + 1}"
            results.append(
                Result(id, source, name, float(value), each.method, *place, warning, each.test)
            )
            used[id] = each.used[name] if isinstance(each.used, dict) else each.used
    return Outcome(tuple(results), tuple(notes), chosen, records, used)
