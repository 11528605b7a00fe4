"""The conformance summary, from validation.json. Its samples of records stay out of the guide."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from adam.warning import CODES
from adamkit.submission.guide.facts import to_write
from adamkit.workspace.progress import ListedWarning
from adamkit.workspace.version import __version__
from tlf.word.prose import Content, Section, Text, TextTable

_STATUSES = {
    "passed": "Passed",
    "not applicable": "Not applicable to these datasets",
    "warned": "With a warning",
    "waived": "With a waived finding",
    "failed": "With an error",
    "incomplete": "Run in part",
    "not run": "Not run",
}


def conformance(file: Path, warnings: Sequence[ListedWarning] = ()) -> Section:
    agency = to_write(
        "the name, version and rule set of the validator that the agency uses, and an explanation "
        "of each of its findings."
    )
    report = json.loads(file.read_text(encoding="utf-8"))
    own = [Section("Checks", list(_checks(report))), Section("Findings", list(_found(report)))]
    sections = [*own, Section("The Agency's Validator", [agency])]
    # A conformance finding that is a warning is among the findings already.
    if others := [each for each in warnings if each.details.code in CODES]:
        sections.append(Section("Warnings of the Build", list(_warned(others))))
    return Section("Conformance", sections)


def _warned(warnings: Sequence[ListedWarning]) -> Iterator[Content]:
    yield "adamkit warns where the data or the study leave it in doubt whether a result is right."
    groups: dict[tuple[str, str | None], list[tuple[str, str, int | str]]] = {}
    for each in warnings:
        details = each.details
        row = details.output or details.dataset, details.cause, details.count or ""
        groups.setdefault((details.code, each.waiver), []).append(row)
    for (code, reason), rows in groups.items():
        yield Text(f"Warning {code}", "Caption")
        yield f"Accepted. {reason}" if reason else _to_explain("warnings")
        yield TextTable({"Dataset or output": 20, "Warning": 70, "Count": 10}, rows)


def _to_explain(what: str) -> Text:
    return to_write(
        f"an explanation of these {what}, which have no waiver. Give it as a waiver in "
        "the study file, and every later build will print it."
    )


def _checks(report: dict[str, Any]) -> Iterator[Content]:
    checks = report["checks"]
    yield (
        f"adamkit {__version__} has {len(checks)} checks of the datasets and of define.xml. They "
        "follow a selection of the CDISC ADaM Conformance Rules and the PMDA Validation Rules, and "
        "do not replace the agency's validator."
    )
    counts = Counter(check["status"] for check in checks)
    order = dict.fromkeys([*_STATUSES, *counts])
    rows = [(_STATUSES.get(status, status), counts[status]) for status in order if counts[status]]
    yield TextTable({"Outcome": 85, "Checks": 15}, rows)
    unchecked = [
        (check["id"], check["title"], "\n".join(check["unchecked"]))
        for check in checks
        if check["unchecked"]
    ]
    yield TextTable({"Check": 9, "Rule": 36, "Not checked": 55}, unchecked, "What was not checked")


def _found(report: dict[str, Any]) -> Iterator[Content]:
    summary, checks = report["summary"], {check["id"]: check for check in report["checks"]}
    yield (
        f"Errors: {summary['errors']}. Warnings: {summary['warnings']}. "
        f"Waived findings: {summary['waived']}."
    )

    groups: dict[tuple[str, str | None], list[tuple[str, str, str, int]]] = {}
    for each in report["findings"]:
        message = f"{each['severity'].capitalize()}: {each['message']}"
        row = (each["dataset"], ", ".join(each["variables"]), message, each["count"])
        groups.setdefault((each["check"], each["waiver"]), []).append(row)
    for (number, reason), rows in groups.items():
        check = checks[number]
        cited = f" ({check['rules']})" if check["rules"] else ""
        yield Text(f"Check {number}: {check['title']}{cited}", "Caption")
        yield f"Waived. {reason}" if reason else _to_explain("findings")
        yield TextTable({"Dataset": 13, "Variables": 20, "Finding": 58, "Count": 9}, rows)
    unused = [(each["check"], each["dataset"], each["reason"]) for each in report["unused_waivers"]]
    columns = {"Check": 13, "Dataset": 15, "Reason": 72}
    yield TextTable(columns, unused, "Waivers that matched no finding")
