"""Checks the names and labels that an output gives outside its conditions."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from adam.errors import DefinitionError, Problem, suggest
from adam.frames.columns import show_value
from adam.frames.spellings import is_near_miss
from adam.metadata import Dataset
from adam.results import Result
from adam.warning import warn
from analysis.design.classes import factorize_sorted
from analysis.planned.core.base import Analysis
from analysis.planned.core.records import Records, Selection


def check_order_names(selections: Sequence[Selection], datasets: Mapping[str, Dataset]) -> None:
    """An output's `order` may serve only some of its analyses, but it must serve one."""
    known = dict.fromkeys(name for each in selections for name in each.variables(datasets))
    DefinitionError.raise_any(
        Problem(f"order names {name}, which is no variable.", remedy=suggest(name, known))
        for name in dict.fromkeys(name for each in selections for name in each.order)
        if name not in known
    )


def warn_of_unused_names(analysis: Analysis, results: Sequence[Result], is_fallback: bool) -> None:
    """A fallback may lack the groups that its keys were written for."""
    warn_of_slips("term_labels", getattr(analysis, "term_labels", ()), analysis.reads())
    # A model that was simplified has dropped the effects that it lacks, a misspelt one among them.
    tested = (name for effect in getattr(analysis, "effects", ()) for name in effect.split("*"))
    warn_of_slips("effects", tested, analysis.reads())
    if not (analysis.labels or analysis.only) or is_fallback:
        return
    levels = {level for result in results for level in result.levels}
    codes = {show_value(level.value): level.label for level in levels if level.value}
    warn_of_slips("labels", analysis.labels, {level.label for level in levels}, codes)
    dimensions = ["arm", *sorted({level.variable for level in levels})]
    for name in analysis.only:
        if results and name not in dimensions:
            warn(
                "value-not-found",
                f"only names {name}, which is no dimension of the results, so all are kept.",
                suggest(name, dimensions),
                values=[name],
            )


def warn_of_unused_values(
    labels: Collection[str | float], records: Records, names: Sequence[str]
) -> None:
    """For the labels of a listing's column."""
    if labels:
        values = {value for name in names for value in factorize_sorted(records.data[name])[1]}
        texts = (label for label in labels if isinstance(label, str))
        warn_of_slips("labels", texts, {value for value in values if isinstance(value, str)})


def warn_of_slips(
    key: str, given: Iterable[str], known: Collection[str], codes: Mapping[str, str] | None = None
) -> None:
    """Warn of a name that nearly matches. One like nothing may be of a visit still to come.

    `codes` has the label of each code, since a label is asked for where a code may be given.
    """
    names = list(given)
    unnamed = sorted(set(known) - set(names))
    for name in (name for name in names if name not in known):
        near = [each for each in unnamed if is_near_miss(name, each)]
        if meant := near[0] if near else (codes or {}).get(name):
            warn(
                "value-not-found",
                f"{key} names '{name}', which matches nothing, so it has no effect.",
                f"Did you mean {meant}?",
                values=[name],
            )
