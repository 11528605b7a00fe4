"""A report for the terminal, and as a workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from io import BytesIO
from itertools import groupby
from pathlib import Path
from typing import Any

from adam.dates.clock import stamp
from adam.errors import DefinitionError, Problem
from adam.io.workbook import write_workbook
from adam.schema.findings import show_sample
from adamkit.validate.report import Report, as_json
from define.markup import visible

_FINDINGS_SHOWN = 12
_SAMPLES_SHOWN = 2
_STATUSES = ("passed", "failed", "warned", "waived", "incomplete", "not run", "not applicable")


def require_free(targets: Mapping[str, Path | None], force: bool) -> None:
    """Each report's file, by the extension that it must have."""
    problems = []
    for suffix, path in targets.items():
        if path and path.suffix.lower() != suffix:
            problems.append(Problem(f"This report's name must end in {suffix}.", str(path)))
        elif path and path.exists() and not force:
            problems.append(Problem("This file exists.", str(path), "Replace it with --force."))
    DefinitionError.raise_any(problems)


def write_reports(report: Report, json_file: Path | None, excel: Path | None) -> None:
    for path, render in ((json_file, as_json), (excel, as_workbook)):
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(render(report))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def verdict(report: Report) -> str:
    summary = report["summary"]
    parts = [_counted(summary["errors"], "error"), _counted(summary["warnings"], "warning")]
    if summary["waived"]:
        parts.append(f"{summary['waived']:,} waived")
    if summary["unused_waivers"]:
        parts.append(_counted(summary["unused_waivers"], "unused waiver"))
    statuses = Counter(check["status"] for check in report["checks"])
    checks = ", ".join(f"{statuses[each]} {each}" for each in _STATUSES if statuses[each])
    return f"{', '.join(parts)}. Checks: {checks}."


def as_text(report: Report) -> str:
    return visible("\n".join(_lines(report)))


def _lines(report: Report) -> Iterator[str]:
    yield from report["marks"]
    yield "Read " + ", ".join(
        f"{d['name']} ({d['kind'] or 'not ADaM'})" for d in report["datasets"]
    )
    titles = {check["id"]: check["title"] for check in report["checks"]}
    for check, found in groupby(report["findings"], key=lambda finding: finding["check"]):
        yield f"\nCheck {check}: {titles[check]}"
        findings = list(found)
        standing = [each for each in findings if each["waiver"] is None]
        standing.sort(key=lambda each: each["severity"])
        for finding in standing[:_FINDINGS_SHOWN]:
            yield from _finding(finding)
        if len(standing) > _FINDINGS_SHOWN:
            yield f"  and {len(standing) - _FINDINGS_SHOWN:,} more, which --json and --excel list"
        for reason, count in Counter(filter(None, (each["waiver"] for each in findings))).items():
            yield f"  waived   {_counted(count, 'finding')}: {reason}"
    unchecked = defaultdict(list)
    for each in report["checks"]:
        for reason in each["unchecked"]:
            unchecked[reason].append(each["id"])
    if unchecked:
        yield "\nNot checked"
        yield from (f"  {_spans(ids)}: {reason}" for reason, ids in unchecked.items())
    for waiver in report["unused_waivers"]:
        scope = ", ".join([waiver["dataset"], *waiver["variables"]])
        yield f"\nThe waiver of check {waiver['check']} ({scope}) matches no finding."
    yield ""
    yield from (f"Note: {note}" for note in report["notes"])
    yield verdict(report)


def _finding(finding: dict[str, Any]) -> Iterator[str]:
    place = f"{finding['dataset']}: " if finding["dataset"] else ""
    count = f" on {_counted(finding['count'], 'record')}" if finding["samples"] else ""
    yield f"  {finding['severity']:<9}{place}{finding['message']}{count}."
    yield from (" " * 13 + show_sample(each) for each in finding["samples"][:_SAMPLES_SHOWN])


def _spans(ids: list[str]) -> str:
    """Such as 7, 55-72."""
    runs: list[list[str]] = []
    for each in ids:
        if runs and each.isdigit() and runs[-1][-1] == str(int(each) - 1):
            runs[-1].append(each)
        else:
            runs.append([each])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else run[0] for run in runs)


def as_workbook(report: Report) -> bytes:
    findings = list(enumerate(report["findings"], 1))
    counts = Counter(each["check"] for _, each in findings)
    sheets: dict[str, list[list[Any]]] = {
        "Summary": [
            ["Item", "Value"],
            *(["Notice", mark] for mark in report["marks"]),
            ["Result", verdict(report)],
            *(
                [d["name"], f"{d['kind']}, {_counted(d['records'], 'record')}"]
                for d in report["datasets"]
            ),
            *(
                ["Unused waiver", f"Check {w['check']}: {w['reason']}"]
                for w in report["unused_waivers"]
            ),
            *(["Note", note] for note in report["notes"]),
        ],
        "Checks": [
            ["Check", "Holds that", "Rules", "Status", "Findings", "Not checked"],
            *(
                [
                    c["id"],
                    c["title"],
                    c["rules"],
                    c["status"],
                    counts[c["id"]],
                    " ".join(c["unchecked"]),
                ]
                for c in report["checks"]
            ),
        ],
        "Findings": [
            [
                "Finding",
                "Check",
                "Severity",
                "Dataset",
                "Variables",
                "Message",
                "Count",
                "Remedy",
                "Waived because",
            ],
            *(
                [
                    n,
                    f["check"],
                    f["severity"],
                    f["dataset"],
                    ", ".join(f["variables"]),
                    f["message"],
                    f["count"],
                    f["remedy"],
                    f["waiver"],
                ]
                for n, f in findings
            ),
        ],
        "Samples": [
            ["Finding", "Check", "Dataset", "Message", "USUBJID", "Record"],
            *(
                [n, f["check"], f["dataset"], f["message"], s.get("USUBJID"), show_sample(s)[1:-1]]
                for n, f in findings
                for s in f["samples"]
            ),
        ],
    }
    # A sheet may be copied or printed alone, so each carries the mark.
    mark = "SIMULATED " * any(each.startswith("SIMULATED") for each in report["marks"])
    file = BytesIO()
    write_workbook({mark + title: rows for title, rows in sheets.items()}, file, stamp())
    return file.getvalue()
