"""The variables whose values make rows or a model's levels: one value must not count as two."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from adam.errors import some
from adam.frames.noise import without_noise
from adam.frames.spellings import plain_spelling
from adam.warning import warn
from analysis.design.classes import factorize_sorted, is_among
from analysis.planned.core.records import Records

_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")
_IDENTIFIER = re.compile(r"ID$|CD$|SITE|CENT|POOL|STRAT|VISIT")
_MOST_LEVELS = 8
"""A class with more levels than this, all of them numbers, is probably a measurement."""


def with_noise_merged(records: Records, names: Sequence[str]) -> Records:
    """0.1 + 0.2 and 0.3 are one category."""
    numbers = [name for name in names if records.variables[name].type == "float"]
    if not numbers or records.data.empty:
        return records
    merged = {name: without_noise(records.data[name].to_numpy(float)) for name in numbers}
    return replace(records, data=records.data.assign(**merged))


def warn_of_spellings(records: Records, names: Sequence[str]) -> None:
    """The values of a codelist are distinct because the study says so."""
    for name in dict.fromkeys(names):
        variable = records.variables[name]
        is_declared = variable.codelist and variable.codelist.terms and name != "PARAM"
        if variable.type != "text" or is_declared or name in ("USUBJID", *records.selection.order):
            continue
        spellings = defaultdict(list)
        for value in factorize_sorted(records.data[name])[1]:
            spellings[plain_spelling(value)].append(value)
        if alike := [values for values in spellings.values() if len(values) > 1]:
            values = [value for each in alike for value in each]
            shown = some(" and ".join(f"'{value}'" for value in each) for each in alike)
            warn(
                "other-spelling",
                f"{name} has values that differ only in spelling, and each is counted apart: "
                f"{shown}.",
                "Recode them to one spelling. If they do differ, give the variable a codelist.",
                records=records.data[is_among(records.data[name], set(values))],
                variables=[name],
                values=values,
            )


def warn_of_numbers_as_text(records: Records, names: Sequence[str]) -> None:
    """For the terms of a model that are classes only because they are text."""
    for name in names:
        variable = records.variables[name]
        if variable.type != "text" or variable.codelist or _IDENTIFIER.search(name):
            continue
        values = factorize_sorted(records.data[name])[1]
        if len(values) > _MOST_LEVELS and all(map(_NUMBER.fullmatch, values)):
            warn(
                "numbers-as-text",
                f"{name} holds numbers as text, so the model takes it as a class "
                f"with {len(values)} levels.",
                f"Make it a number with the source's types, or write C({name}) if it is a class.",
                variables=[name],
            )
