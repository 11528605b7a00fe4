"""Runs a user's own analysis, whose faults are reported as those of any other input."""

import inspect
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real

import numpy as np

from adam.errors import DefinitionError, Problem
from adam.formats import STATISTIC_NAME, is_p_value
from adam.frames.columns import with_plain_text
from adam.user_code import running_user_code
from analysis.planned.checks.denominators import (
    denominator_notes,
    doubtful_restrictions,
    warn_of_disagreement,
    warn_of_groups,
    warn_of_ignored,
)
from analysis.planned.core.base import Analysis
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import Statistics


def for_own_analysis(records: Records) -> Records:
    """With pandas' own text in the selected records and in the subjects."""
    population = replace(records.population, members=with_plain_text(records.population.members))
    data, subjects = with_plain_text(records.data), with_plain_text(records.subjects)
    return replace(records, data=data, subjects=subjects, population=population)


def compute_own(analysis: Analysis, records: Records) -> list[Statistics]:
    kind = type(analysis)
    with running_user_code(inspect.unwrap(kind.compute).__code__.co_filename):
        try:
            found = analysis.compute(records)
            given = [found] if found is None or isinstance(found, Statistics | dict) else [*found]
        except KeyError as error:
            if unread := [n for n in _names_in(error) if n in records.variables]:
                raise DefinitionError(
                    f"{kind.__name__} uses {unread[0]}, which it has not asked for. "
                    "Add the variable to the list that its `reads` method returns."
                ) from None
            raise
    causes = dict.fromkeys(cause for each in given for cause in _faults(each))
    DefinitionError.raise_any(Problem(f"{kind.__name__}.compute {cause}") for cause in causes)
    return [each for each in given if isinstance(each, Statistics)]


def _names_in(error: KeyError) -> list[str]:
    return [name for name in error.args if isinstance(name, str)]


def _faults(found: object) -> Iterator[str]:
    if not isinstance(found, Statistics):
        kind = "nothing" if found is None else f"a {type(found).__name__}"
        yield f"gave {kind}. It must yield what a subset's `statistics` method returns."
        return
    if not isinstance(found.method, str) or not found.method.strip():
        yield "gave statistics with no method. Say in words how they are computed."
    for name, value in found.values.items():
        if not re.fullmatch(STATISTIC_NAME, str(name)):
            yield f"names a statistic {name!r}. Use lower-case letters, digits and _."
        if not isinstance(value, Real | np.bool_):
            yield (
                f"gave a {type(value).__name__} for {name}. A statistic is one number, "
                'or float("nan") where the data do not give it.'
            )
        elif is_p_value(str(name)) and not (0 <= float(value) <= 1 or math.isnan(value)):
            yield f"gave {value:g} for {name}, which is no p-value."


def check_denominators(analysis: Analysis, records: Records, found: list[Statistics]) -> list[str]:
    """Where statistics are out of the set's subjects, warn as `subjects` does. Gives footnotes."""
    if not any(use.of_members for each in found for use in each.used if not isinstance(use, str)):
        return []
    ignored, otherwise = (
        doubtful_restrictions(records, analysis.by),
        "If the whole arm is meant, waive this.",
    )
    warn_of_ignored(records, ignored, otherwise)
    warn_of_groups(records, analysis.by, otherwise)
    warn_of_disagreement(records, analysis.by)
    return denominator_notes(records, analysis.by, ignored)
