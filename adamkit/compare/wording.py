"""The words that the terminal and the Word report share."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from adam.compare.result import ATTRIBUTES
from adam.errors import count_of, some
from adam.frames.noise import RELATIVE_NOISE
from adam.io.spelling import spell_number
from adamkit.compare.summary import Summary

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


def verdict(dataset: Summary) -> str:
    """Of one dataset."""
    return _verdict([dataset], "Not compared", list(_passed_over(dataset)))


def conclusion(summary: Summary) -> str:
    """Of the whole comparison."""
    datasets = summary["datasets"]
    compared = [each for each in datasets if not each["why_not_compared"]]
    left_out = [each["name"] for each in datasets if each["why_not_compared"]]
    left_out += dict.fromkeys(PurePath(path).name for path in summary["unread"])
    if len(datasets) == 1:
        left_out += _passed_over(datasets[0])
    else:
        left_out += [f"part of {each['name']}" for each in compared if any(_passed_over(each))]
    return _verdict(datasets, "Nothing was compared", left_out)


def _verdict(datasets: list[Summary], if_none_compared: str, left_out: list[str]) -> str:
    left, explained, lapses = tally(datasets)
    is_any_compared = not all(each["why_not_compared"] for each in datasets)
    parts = [] if is_any_compared else [if_none_compared]
    if left:
        kinds = {each["kind"] for dataset in datasets for each in unexplained(dataset)}
        scope = ", in attributes only" if kinds <= set(ATTRIBUTES) else ""
        parts.append(count_of(left, "unexplained difference") + scope)
    elif is_any_compared:
        parts.append("No unexplained difference" if explained else "No difference")
    if explained:
        parts.append(f"{explained:,} explained")
    if lapses:
        parts.append(f"{count_of(lapses, 'explanation')} not accepted")
    text = "; ".join(parts) + "."
    reassures = is_any_compared and all(
        each["kind"] in ATTRIBUTES for dataset in datasets for each in unexplained(dataset)
    )
    return f"{text} Not compared: {some(left_out, 8)}." if reassures and left_out else text


def _passed_over(dataset: Summary) -> Iterator[str]:
    """The data that an ignored kind keeps out of the comparison."""
    if dataset["why_not_compared"]:
        return
    if "values" in dataset["not_compared"]:
        yield "the values"
    for side in ("base", "qc"):
        records = dataset[side]["records"] - dataset["matched_records"]
        if records and f"records_only_in_{side}" in dataset["not_compared"]:
            yield f"{count_of(records, 'record')} of {side.upper()}"
        variables = dataset[side]["variables"] - len(dataset["compared_variables"])
        if variables and f"variable_only_in_{side}" in dataset["not_compared"]:
            yield f"{count_of(variables, 'variable')} of {side.upper()}"


def result(dataset: Summary) -> str:
    """The verdict in a word or two."""
    left, _, lapses = tally([dataset])
    if left or lapses:
        return "DIFFERS"
    if dataset["why_not_compared"]:
        return "Not compared"
    return "Agrees in the part compared" if any(_passed_over(dataset)) else "Agrees"


def settings(dataset: Summary) -> Iterator[str]:
    """What was compared and how, a sentence each."""
    if dataset["why_not_compared"] and (dataset["paired"] or not unexplained(dataset)):
        yield dataset["why_not_compared"]
    if not dataset["paired"]:
        return
    base, qc = (
        f"{count_of(side['records'], 'record')} of {count_of(side['variables'], 'variable')}"
        for side in (dataset["base"], dataset["qc"])
    )
    shared = count_of(len(dataset["compared_variables"]), "variable")
    matched = count_of(dataset["matched_records"], "record")
    is_compared = not dataset["why_not_compared"] and "values" not in dataset["not_compared"]
    verb = "Compared" if is_compared else "In common"
    yield f"BASE has {base}, QC {qc}. {verb}: {matched}, {shared}."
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
    tolerated = [f"{count_of(n, 'value')} of {v}" for v, n in dataset["within_tolerance"].items()]
    used = f" Unequal but within it: {', '.join(tolerated)}." if tolerated else ""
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


def difference_tables(
    differences: list[Summary],
) -> Iterator[tuple[str, list[str], list[list[str]]]]:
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
