"""Running the checks, stage by stage, and keeping account of which have run."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from adam.metadata import Dataset
from adam.schema import sources, subjects
from adam.schema.declared import labels
from adam.schema.findings import Finding, catalogue
from adam.schema.rules import Check, has, names_matching
from adam.schema.validation import CHECKS, inspect
from adam.standards.variables import ADSL_LABEL
from adamkit.study.waivers import Waiver
from define.checks import Define, check_define

Datasets = Mapping[str, Dataset]
READ_TOGETHER = ("ADSL", "ADAE")
"""The datasets whose records `together` reads. Of the others it needs only the metadata."""
_AGAINST_ADSL = ("8", "9", "44", "45")
_OF_TYPES = ("11", "13")
_OF_METADATA = frozenset(map(str, (*range(2, 9), 13, 20, 25, 26, 27, 30, 42, 44, 47, 49)))
"""The checks that have something to judge even where no record has a value."""


class Inspection:
    def __init__(self, waivers: Sequence[Waiver] = ()) -> None:
        self.waivers = waivers
        self.findings: list[Finding] = []
        self.ran: set[str] = set()
        """The checks that have looked at something."""
        self.used: set[int] = set()
        """The places of the waivers that have matched."""

    @property
    def unused(self) -> list[Waiver]:
        return [waiver for place, waiver in enumerate(self.waivers) if place not in self.used]

    def add(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            places = [n for n, waiver in enumerate(self.waivers) if waiver.covers(finding)]
            self.used.update(places)
            reason = self.waivers[places[0]].reason if places else None
            self.findings.append(replace(finding, waiver=reason))

    def record(self, check: str, findings: Sequence[Finding]) -> None:
        """The outcome of a check that had something to look at."""
        if not any(each.severity == "unchecked" and not each.variables for each in findings):
            self.ran.add(check)
        self.add(findings)

    def skip(self, checks: Iterable[str], reason: str, dataset: str = "") -> None:
        self.add(Finding(check, reason, dataset, severity="unchecked") for check in checks)

    def excuse_missing_labels(self, datasets: Collection[Dataset]) -> None:
        """In a format that need not have labels, they are unchecked, and not at fault."""
        blank: set[tuple[str, ...]] = {
            (each.name,) for each in datasets if not each.label.strip()
        } | {
            (each.name, name)
            for each in datasets
            for name, variable in each.variables.items()
            if not variable.label.strip()
        }
        lacking = [
            each
            for each in self.findings
            if each.name == labels.name and (each.dataset, *each.variables) in blank
        ]
        self.findings = [each for each in self.findings if each not in lacking]
        for each in lacking:
            if each.variables:
                checks, reason = ["4", "6", "7", "8", "69"], "The file lacks labels of variables"
            else:
                checks, reason = ["1", "4", "69"], "The file has no label for the dataset"
            self.skip(checks, reason, each.dataset)

    def run(self, dataset: Dataset, checks: Sequence[Check]) -> None:
        found = inspect(dataset, checks)
        mistyped = [each.variables[0] for each in found if each.name == "standard-types"]
        for entry in dict.fromkeys(c.entry for c in checks if c.applies_to(dataset)):
            own = [each for each in found if each.check == entry]
            pattern = catalogue()[entry].subjects
            if (entry == "61" and not dataset.keys) or (
                pattern and not names_matching(dataset, pattern)
            ):
                self.add(each for each in own if each.severity != "unchecked")
                continue
            for name in mistyped if pattern and entry not in _OF_TYPES else ():
                if re.fullmatch(pattern, name):
                    reason = f"{name} has the wrong type"
                    own.append(Finding(entry, reason, dataset.name, (name,), "unchecked"))
            if entry in _OF_METADATA or _has_values_to_check(dataset, checks, entry):
                self.record(entry, own)
            else:
                self.add(own)

    def dataset(self, dataset: Dataset, adsl: Dataset | None) -> None:
        """The checks of one dataset, alone and against ADSL."""
        checks = list(CHECKS)
        if dataset.name != "ADSL":
            if adsl and has(adsl, ["USUBJID"], "text"):
                checks += subjects.checks_against(adsl)
            else:
                self.skip(_AGAINST_ADSL, "There is no ADSL with a USUBJID of text")
        self.run(dataset, checks)

    def study(self, datasets: Datasets, domains: Datasets, unread: Sequence[str] = ()) -> None:
        for dataset in datasets.values():
            self.against_sdtm(dataset, domains, [*datasets, *unread])
        self.together(datasets, domains, unread)

    def against_sdtm(self, dataset: Dataset, domains: Datasets, names: Collection[str]) -> None:
        self.run(dataset, sources.checks_against_sdtm(domains, names))

    def together(self, datasets: Datasets, domains: Datasets, unread: Sequence[str] = ()) -> None:
        self.record("1", list(_one_adsl(datasets, unread)))
        message = "The name begins with AD, but the dataset's class is not one of ADaM's"
        self.add(
            Finding("2", message, name)
            for name, dataset in datasets.items()
            if name.startswith("AD") and dataset.kind is None
        )
        if events := datasets.get("ADAE"):
            of_adae, of_ae = sources.checks_of_events(domains, events, datasets.get("ADSL"))
            self.run(events, [of_adae])
            if "AE" in domains:
                self.add(inspect(domains["AE"], [of_ae]))
        if "ADSL" not in datasets:
            self.skip(map(str, range(22, 30)), "There is no ADSL")

    def define(self, define: Define, datasets: Datasets, unread: Sequence[str] = ()) -> None:
        for check, findings in check_define(define, datasets, unread):
            self.record(check, findings)


def _has_values_to_check(dataset: Dataset, checks: Sequence[Check], entry: str) -> bool:
    """Whether a rule of the check reads a variable in which some record has a value."""
    rules = (
        rule
        for check in checks
        if check.entry == entry and check.applies_to(dataset)
        for rule in check.rules(dataset)
    )
    read = {name for rule in rules if rule.broken for name in rule.variables}
    # The others only place a record, as PARAMCD does beside CHG.
    judged = read.intersection(names_matching(dataset, catalogue()[entry].subjects)) or read
    return any(dataset.data[name].notna().any() for name in judged if name in dataset.variables)


def _one_adsl(datasets: Datasets, unread: Sequence[str]) -> Iterable[Finding]:
    if "ADSL" not in datasets and "ADSL" not in unread:
        yield Finding("1", "The study has no ADSL")
    for name, dataset in datasets.items():
        if name == "ADSL" and dataset.label and dataset.label != ADSL_LABEL:
            yield Finding("1", f"The label is {dataset.label!r}, not {ADSL_LABEL!r}", name)
        elif name != "ADSL" and dataset.label == ADSL_LABEL:
            yield Finding("1", f"Only ADSL may have the label {ADSL_LABEL!r}", name)
