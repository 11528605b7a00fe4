"""A dataset as plain text: its variables, and its first records."""

import shutil

import pandas as pd

from adam.errors import count_of
from adam.frames.columns import show_value
from adam.metadata import Dataset
from tlf.layout.document import SIMULATED_MARK

_RECORDS = 10


def dataset_text(dataset: Dataset, simulated: bool) -> str:
    data, variables = dataset.data, dataset.variables.values()
    size = f"{count_of(len(data), 'record')}, {count_of(len(variables), 'variable')}"
    lines = [SIMULATED_MARK] if simulated else []
    lines += [f"{dataset.name}: {dataset.label} ({size})", ""]
    lines += [f"{each.name:<10}{each.type:<10}{each.label}".rstrip() for each in variables]
    if len(data):
        first = data.head(_RECORDS).astype(object)
        shown = first.map(lambda value: "" if pd.isna(value) else show_value(value))
        shown.index = pd.RangeIndex(1, len(shown) + 1)
        lines += ["", shown.to_string(line_width=shutil.get_terminal_size().columns)]
    if len(data) > _RECORDS:
        lines.append(f"These are the first {_RECORDS} records.")
    return "\n".join(lines)
