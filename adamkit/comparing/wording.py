"""The words that the terminal and the Word report share."""

from collections.abc import Iterator
from typing import Any

from adam.errors import counted
from adam.io.spelling import spell_number
from adam.noise import RELATIVE_NOISE
from adamkit.comparing.running import ATTRIBUTES
from adamkit.comparing.summary import Summary

TITLES = {
    "dataset_only_in_base": "Dataset only in BASE",
    "dataset_only_in_qc": "Dataset only in QC",
    "duplicate_keys_in_base": "Duplicate keys in BASE",
    "duplicate_keys_in_qc": "Duplicate keys in QC",
    "records_only_in_base": "Records only in BASE",
    "records_only_in_qc": "Records only in QC",
    "values": "Unequal values",
    "variable_only_in_base": "Variables only in BASE",
    "variable_only_in_qc": "Variables only in QC",
    "type": "Types",
    "label": "Labels",
    "length": "Lengths",
    "format": "Formats",
    "order": "Positions among the shared variables",
    "dataset_label": "Dataset label",
}


def unexplained(dataset: Summary) -> list[Summary]:
    return [each for each in dataset["differences"] if not each["reason"]]


def tally(datasets: list[Summary]) -> tuple[int, int, int]:
    """Unexplained differences, explained ones, and explanations that do not hold."""
    every = sum(each["count"] for dataset in datasets for each in dataset["differences"])
    left = sum(each["count"] for dataset in datasets for each in unexplained(dataset))
    return left, every - left, sum(len(dataset["lapses"]) for dataset in datasets)


def verdict(datasets: list[Summary]) -> str:
    left, explained, lapses = tally(datasets)
    parts = [counted(left, "unexplained difference") if left else "No unexplained difference"]
    if not left and not explained:
        parts = ["No difference"]
    kinds = {each["kind"] for dataset in datasets for each in unexplained(dataset)}
    if kinds and kinds <= set(ATTRIBUTES):
        parts[0] += ", in attributes only"
    parts += [f"{explained:,} explained"] * bool(explained)
    parts += [f"{counted(lapses, 'explanation')} not accepted"] * bool(lapses)
    return "; ".join(parts) + "."


def settings(dataset: Summary) -> Iterator[str]:
    """What was compared and how, a sentence each."""
    if not dataset["paired"]:
        return
    base, qc = (
        f"{counted(side['records'], 'record')} of {counted(side['variables'], 'variable')}"
        for side in (dataset["base"], dataset["qc"])
    )
    shared = counted(len(dataset["compared_variables"]), "variable")
    matched = counted(dataset["matched_records"], "record")
    yield f"BASE has {base}, QC {qc}. Compared: {matched}, {shared}."
    if dataset["where"]:
        yield f"Only where {dataset['where']}."
    if dataset["keys"]:
        order = "" if dataset["same_record_order"] else " The records are in another order."
        yield f"Keys ({dataset['key_origin']}): {', '.join(dataset['keys'])}.{order}"
    else:
        yield "No keys were found, so records were paired by position. Name some with --keys."
    for old, new in dataset["rename"].items():
        yield f"QC's {old} is compared as {new}."
    own = "".join(f"; {name} {_bounds(each)}" for name, each in dataset["tolerances"].items())
    tolerated = sum(dataset["within_tolerance"].values())
    used = f" Unequal but within it: {counted(tolerated, 'value')}." * bool(tolerated)
    yield f"Tolerance: {_bounds(dataset['tolerance'])}{own}.{used}"
    if dataset["not_compared"]:
        yield f"Not compared: {', '.join(dataset['not_compared'])}."


def _bounds(tolerance: Summary | None) -> str:
    if tolerance is None:
        return f"floating-point error (relative {RELATIVE_NOISE:g})"
    return " or ".join(f"{name} {bound:g}" for name, bound in tolerance.items() if bound) or "none"


def heading(difference: Summary) -> str:
    """Of a difference that has records."""
    text = TITLES[difference["kind"]]
    text += f" of {difference['variable']}" if difference["variable"] else ""
    text += f": {difference['count']:,}"
    if largest := difference.get("largest_difference"):
        text += f", by up to {largest:.6g}"
    shown = len(difference["records"])
    return text + f" (the first {shown:,} shown)" * (0 < shown < difference["count"])


def grouped(differences: list[Summary]) -> Iterator[tuple[str, list[str], list[list[str]]]]:
    """The differences as small tables: a title, column names and rows. Some have only a title."""
    for kind, title in TITLES.items():
        same = [each for each in differences if each["kind"] == kind]
        if not same:
            continue
        if "records" in same[0]:
            for each in same:
                rows = [list(map(cell, record.values())) for record in each["records"]]
                yield heading(each), list(each["records"][0]) if rows else [], rows
        elif "base" in same[0]:
            rows = [[cell(each[key] or "") for key in ("variable", "base", "qc")] for each in same]
            start = 0 if same[0]["variable"] else 1
            yield title, ["Variable", "BASE", "QC"][start:], [row[start:] for row in rows]
        else:
            names = ", ".join(each["variable"] or "" for each in same)
            yield f"{title}: {names}" if names else title, [], []


def by_reason(dataset: Summary) -> dict[str, list[Summary]]:
    reasons: dict[str, list[Summary]] = {}
    for each in dataset["differences"]:
        if each["reason"]:
            reasons.setdefault(each["reason"], []).append(each)
    return reasons


def cell(value: Any) -> str:
    """Every digit of a number. Text that would look like other text is quoted and escaped."""
    if value is None:
        return "(missing)"
    if isinstance(value, str):
        is_plain = value.isprintable() and value == " ".join(value.split()) != "(missing)"
        return value if is_plain else repr(value)
    return spell_number(value)
