"""An outcome as plain values. This is the JSON, and all that the other views read."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from adam.compare import Tolerance
from adam.compare.result import Comparison, Difference
from adam.frames.columns import NUMBER, infer_type
from adam.io.spelling import to_text
from adamkit.compare.running import Compared, ComparisonRun
from adamkit.workspace.digests import digest
from adamkit.workspace.version import __version__

FORMAT = 1
Summary = dict[str, Any]


def summarise(outcome: ComparisonRun, limit: int) -> Summary:
    """With the first `limit` records of each difference."""
    request = outcome.request
    paths = {path for pair in outcome.pairs for path in (*pair.base_files, *pair.qc_files)}
    paths |= {request.plan} if request.plan else set()
    with ThreadPoolExecutor() as pool:
        hashes = zip(paths, pool.map(digest, paths), strict=True)
        files = {path: {"path": str(path), "sha256": sha256} for path, sha256 in hashes}
    return {
        "format": FORMAT,
        "adamkit": __version__,
        "agrees": outcome.agrees,
        "simulated": outcome.simulated,
        "studies": outcome.values_of("STUDYID"),
        "base": str(request.base),
        "qc": str(request.qc),
        "plan": files[request.plan] if request.plan else None,
        "unread": [str(path) for path in outcome.unread],
        "notes": list(outcome.notes),
        "datasets": [_dataset(pair, files, limit) for pair in outcome.pairs],
    }


def _dataset(pair: Compared, files: Mapping[Path, Summary], limit: int) -> Summary:
    found, is_paired = pair.comparison, pair.is_paired
    sides = {"base": (pair.base_files, found.base), "qc": (pair.qc_files, found.qc)}
    return {
        "name": pair.name,
        # A dataset that may be on one side only neither agrees nor differs.
        "agrees": None if found.agrees and not is_paired else found.agrees,
        "paired": is_paired,
        "why_not_compared": found.why_not_compared or _why_not_paired(pair),
        **{
            side: {
                "files": [files[path] for path in paths],
                "records": len(dataset.data) if is_paired else None,
                "variables": len(dataset.variables) if is_paired else None,
            }
            for side, (paths, dataset) in sides.items()
        },
        "keys": list(found.keys),
        "key_origin": pair.key_origin,
        "where": pair.settings.where,
        "rename": pair.settings.rename,
        "tolerance": _tolerance(pair.tolerance),
        "tolerances": {name: _tolerance(each) for name, each in pair.settings.tolerances.items()},
        "not_compared": list(pair.not_compared),
        "matched_records": found.matched_records,
        "compared_variables": list(found.compared_variables),
        "same_record_order": found.same_record_order,
        "within_tolerance": dict(found.within_tolerance),
        "differences": [_difference(found, each, limit) for each in found.differences],
        "lapses": [{"reason": each.reason, "cause": each.cause} for each in found.lapses],
    }


def _why_not_paired(pair: Compared) -> str | None:
    if pair.is_paired:
        return None
    if not (pair.base_files or pair.qc_files):
        return "Neither side has it."
    return f"Only {'BASE' if pair.base_files else 'QC'} has it."


def _tolerance(tolerance: Tolerance | None) -> Summary | None:
    return tolerance.model_dump() if tolerance else None


def _difference(found: Comparison, difference: Difference, limit: int) -> Summary:
    summary: Summary = {
        "kind": difference.kind,
        "variable": difference.variable or None,
        "count": difference.count,
        "reason": difference.reason or None,
    }
    if difference.base or difference.qc:
        summary |= {"base": difference.base, "qc": difference.qc}
    if difference.kind == "values":
        summary["largest_difference"] = found.largest_difference(difference)
    if difference.has_records:
        columns = {
            name: _plain(values) for name, values in found.records(difference, limit).items()
        }
        summary["records"] = [
            dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)
        ]
    return summary


def _plain(values: pd.Series) -> list[Any]:
    """Numbers, text and null. Dates and times are ISO 8601 text, and so are infinities text."""
    if values.dtype.kind not in "fi":
        values = to_text(values, infer_type(values))
    elif values.dtype == NUMBER:
        return [
            None if x != x else str(x) if abs(x) == float("inf") else x for x in values.tolist()
        ]
    return [None if pd.isna(value) else value for value in values.tolist()]
