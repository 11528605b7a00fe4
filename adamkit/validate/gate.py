"""The checks as a build runs them: each once, and no derived dataset passed with an error."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from adam.errors import DataError, count_of
from adam.metadata import Dataset
from adam.schema.findings import Finding, catalogue, show_sample
from adam.schema.validation import CHECKS
from adam.warning import WarningDetails, issue
from adamkit.study.waivers import WAIVER_FILE, Waiver, write_waivers
from adamkit.validate.inspection import Datasets, Inspection
from adamkit.validate.reading import is_unlabelled
from adamkit.validate.report import REPORT_FILE, as_json, make_report
from adamkit.validate.views import verdict
from define.checks import IDS, check_define, read_define

_NOT_OURS = "The dataset is given: `adamkit validate` checks its own file and define.xml"


@dataclass(frozen=True)
class Checked:
    """What a stage found, in a form that can be kept."""

    findings: list[Finding]
    ran: list[str]
    used: list[int]


class Gate:
    """A check may run in a worker or in an earlier build, so it returns what `keep` takes.

    The findings of the `given` datasets are reported, and neither stop the build nor warn.
    """

    def __init__(
        self, waivers: Sequence[Waiver], names: Collection[str], given: Collection[str] = ()
    ) -> None:
        self._whole = Inspection([each for each in waivers if not each.is_for_warnings])
        self._names, self._given = names, given

    def check(self, dataset: Dataset, adsl: Dataset | None, domains: Datasets) -> Checked:
        part = Inspection(self._whole.waivers)
        part.dataset(dataset, adsl)
        part.against_sdtm(dataset, domains, self._names)
        if dataset.given_file:
            part.excuse_missing_labels([dataset] if is_unlabelled(dataset.given_file) else [])
        return _passed(part, self._given)

    def check_together(self, datasets: Datasets, domains: Datasets) -> Checked:
        part = Inspection(self._whole.waivers)
        part.together(datasets, domains)
        # A finding on AE is that ADAE lacks its events.
        return _passed(part, [*self._given, "AE"] if "ADAE" in self._given else self._given)

    def check_day_counts(self, datasets: Datasets) -> Checked:
        """Dates have been turned into counts, so their types are judged again."""
        part = Inspection(self._whole.waivers)
        for dataset in datasets.values():
            part.run(dataset, [check for check in CHECKS if check.number == 13])
        return _passed(part)

    def keep(self, checked: Checked) -> None:
        self._whole.findings += checked.findings
        self._whole.ran.update(checked.ran)
        self._whole.used.update(checked.used)

    def forget_samples(self) -> None:
        """Leave the sample records of the findings so far out of the report."""
        self._whole.findings = [replace(each, samples=()) for each in self._whole.findings]

    def conclude(
        self, folder: Path, datasets: Datasets, notice: str
    ) -> tuple[list[str], list[str]]:
        """Check the define.xml in the folder, and write the report beside it.

        Gives the report's gist, and what each incomplete check left out.
        """
        part = Inspection(self._whole.waivers)
        for check, findings in check_define(read_define(folder / "define.xml"), datasets, ()):
            part.record(check, [each for each in findings if each.dataset not in self._given])
        if datasets.keys() - self._given:
            part.record("files", [])  # the writer of XPT refuses all that this check looks for
        for name in filter(datasets.__contains__, self._given):
            part.skip([*IDS[1:], "files"], _NOT_OURS, name)
        self.keep(_passed(part))
        report = make_report(self._whole, datasets, notice)
        (folder / REPORT_FILE).write_bytes(as_json(report))
        if self._whole.waivers:
            write_waivers(self._whole.waivers, folder / WAIVER_FILE)
        unused = [f"Note: The waiver of {w.scope} matches no finding." for w in self._whole.unused]
        unchecked = [
            f"Check {check['id']} is incomplete. {reason}"
            for check in report["checks"]
            for reason in check["unchecked"]
        ]
        return [*unused, f"Conformance: {verdict(report)}", *self._of_given()], unchecked

    def _of_given(self) -> Iterator[str]:
        standing = [f for f in self._whole.findings if f.severity != "unchecked" and not f.waiver]
        for name in self._given:
            if own := [each for each in standing if each.dataset == name]:
                sizes = Counter(each.severity for each in own)
                found = " and ".join(count_of(n, severity) for severity, n in sorted(sizes.items()))
                checks = [check for check in catalogue() if any(f.check == check for f in own)]
                which = "checks" if checks[1:] else "check"
                yield f"{name}, as given, has {found} ({which} {', '.join(checks)})."
        if any(each.dataset in self._given for each in standing):
            yield f"Findings in given datasets stop no output. adam/{REPORT_FILE} lists them."


def _passed(part: Inspection, given: Collection[str] = ()) -> Checked:
    standing = [each for each in part.findings if each.waiver is None and each.dataset not in given]
    for finding in standing:
        if finding.severity == "warning":
            issue(_as_warning(finding))
    DataError.raise_any(each.problem() for each in standing if each.severity == "error")
    return Checked(part.findings, sorted(part.ran), sorted(part.used))


def _as_warning(finding: Finding) -> WarningDetails:
    return WarningDetails(
        f"check {finding.check}",
        f"{finding.message}.",
        finding.remedy or f"Correct it, or give a waiver with `check: {finding.check}`.",
        count=finding.count if finding.samples else 0,
        samples=tuple(map(show_sample, finding.samples)),
        variables=finding.variables,
        dataset=finding.dataset,
        keys=("datasets", finding.dataset) if finding.dataset else (),
    )
