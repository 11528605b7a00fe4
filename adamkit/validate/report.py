"""The outcome of an inspection as plain values, which is what validation.json holds."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from adam.errors import some
from adam.metadata import SIMULATED_FLAG
from adam.schema.findings import Finding, catalogue
from adamkit.validate.inspection import Datasets, Inspection

FORMAT = 1
REPORT_FILE = "validation.json"
Report = dict[str, Any]


def make_report(
    inspection: Inspection, datasets: Datasets, notice: str = "", notes: Iterable[str] = ()
) -> Report:
    places = {check: place for place, check in enumerate(catalogue())}
    ordered = sorted(inspection.findings, key=lambda each: (places[each.check], each.dataset))
    faults = [each for each in ordered if each.severity != "unchecked"]
    standing = [each.severity for each in faults if each.waiver is None]
    unused = inspection.unused
    simulated = any(
        SIMULATED_FLAG in each.data and (each.data[SIMULATED_FLAG] == "Y").any()
        for each in datasets.values()
    )
    return {
        "format": FORMAT,
        "marks": [mark for mark in ("SIMULATED DATA" * simulated, notice) if mark],
        "summary": {
            "errors": standing.count("error"),
            "warnings": standing.count("warning"),
            "waived": len(faults) - len(standing),
            "unused_waivers": len(unused),
        },
        "datasets": [
            {"name": name, "kind": each.kind, "records": len(each.data)}
            for name, each in datasets.items()
        ],
        "checks": [
            {
                "id": check,
                "title": entry.title,
                "rules": entry.rules,
                "status": _status(
                    own := [f for f in ordered if f.check == check], check in inspection.ran
                ),
                "unchecked": _unchecked(own),
            }
            for check, entry in catalogue().items()
        ],
        "findings": [
            {
                "check": each.check,
                "severity": each.severity,
                "dataset": each.dataset,
                "variables": list(each.variables),
                "message": each.message,
                "count": each.count,
                "samples": list(each.samples),
                "remedy": each.remedy,
                "waiver": each.waiver,
            }
            for each in faults
        ],
        "unused_waivers": [each.model_dump(exclude_none=True) for each in unused],
        "notes": list(notes),
    }


def _status(findings: Sequence[Finding], ran: bool) -> str:
    states = {"waived" if each.waiver else each.severity for each in findings}
    for state, status in (("error", "failed"), ("warning", "warned"), ("waived", "waived")):
        if state in states:
            return status
    if "unchecked" in states:
        return "incomplete" if ran else "not run"
    return "passed" if ran else "not applicable"


def _unchecked(findings: Sequence[Finding]) -> list[str]:
    datasets: dict[str, dict[str, None]] = defaultdict(dict)
    for each in findings:
        if each.severity == "unchecked":
            datasets[each.message][each.dataset] = None
    return [
        f"{reason} ({places})." if (places := some(filter(None, names), 8)) else f"{reason}."
        for reason, names in datasets.items()
    ]


def is_clean(report: Report, strict: bool = False) -> bool:
    summary = report["summary"]
    doubts = summary["warnings"] or summary["unused_waivers"]
    gaps = any(check["unchecked"] for check in report["checks"])
    return not (summary["errors"] or (strict and (doubts or gaps)))


def as_json(report: Report) -> bytes:
    return (json.dumps(report, indent=1) + "\n").encode("ascii")
