"""Results as a user's own plot takes them: a row for each place, a column for each statistic."""

from collections.abc import Sequence

import pandas as pd

from adam.errors import DefinitionError, Problem, suggest
from adam.results import Result


def results_frame(results: Sequence[Result]) -> pd.DataFrame:
    """A level is a column named for its variable. It holds the label, or a number as it is."""
    places: dict[object, dict[str, object]] = {}
    values: dict[object, dict[str, float]] = {}
    for result in results:
        key = result.source.analysis, result.levels, result.arm, result.reference
        places[key] = {
            "analysis": int(result.source.analysis.rpartition(".")[2]),
            "arm": result.arm and result.arm.label,
            "reference": result.reference and result.reference.label,
        } | {
            level.variable: level.value if isinstance(level.value, float | int) else level.label
            for level in result.levels
        }
        values.setdefault(key, {})[result.statistic] = result.value
    where, what = pd.DataFrame(list(places.values())), pd.DataFrame(list(values.values()))
    return where.join(what.rename(columns={name: f"{name}_statistic" for name in where}))


def drawn_results(results: Sequence[Result], named: object, plot: str) -> list[Result]:
    if named is None:
        return list(results)
    names = [named] if isinstance(named, str) else named
    if not isinstance(names, list | tuple | set) or not all(isinstance(n, str) for n in names):
        raise DefinitionError(f"{plot}.draw must return the names of the statistics that it drew.")
    known = dict.fromkeys(result.statistic for result in results)
    DefinitionError.raise_any(
        Problem(f"{plot}.draw names {name}, which was not computed.", remedy=suggest(name, known))
        for name in names
        if name not in known
    )
    return [result for result in results if result.statistic in names]
