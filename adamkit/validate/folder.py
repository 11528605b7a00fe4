"""`adamkit validate`: every check on a folder that anyone may have made."""

from collections.abc import Sequence
from pathlib import Path

from adam.errors import DataError, Problem
from adam.schema.findings import Finding, catalogue
from adam.schema.rules import names_matching
from adam.schema.validation import CHECKS
from adamkit.study.waivers import WAIVER_FILE, read_waivers
from adamkit.validate.inspection import Inspection
from adamkit.validate.reading import Folder, read_adam, read_sdtm
from adamkit.validate.report import Report, make_report
from adamkit.workspace.progress import Progress
from define.checks import IDS, Define, UnusableError, read_define


def validate_folder(
    path: Path,
    sdtm: Path | None = None,
    waiver_files: Sequence[Path] | None = None,
    progress: Progress | None = None,
) -> Report:
    """With no `waiver_files`, the folder's own waivers.yaml is used if there is one."""
    DataError.raise_any(
        Problem("There is no such folder.", str(each), "Name the folder that has the datasets.")
        for each in (path, sdtm)
        if each and not each.is_dir()
    )
    if (path / "manifest.json").is_file() and (path / "adam").is_dir():
        path /= "adam"
    if waiver_files is None:
        waiver_files = [file for file in [path / WAIVER_FILE] if file.is_file()]
    inspection = Inspection([waiver for file in waiver_files for waiver in read_waivers(file)])
    reading = Progress(progress.on_activity) if progress else Progress()
    define = _define(path, inspection)
    with reading.noting_warnings():
        folder = read_adam(path, define, reading.on_activity)
        domains = read_sdtm(sdtm, reading.on_activity) if sdtm else {}

    inspection.record("files", folder.findings)
    for name, dataset in folder.datasets.items():
        reading.on_activity(f"Checking {name}")
        inspection.dataset(dataset, folder.datasets.get("ADSL"))
    inspection.study(folder.datasets, domains, folder.unread)
    if define:
        inspection.define(define, folder.datasets, folder.unread)
    _account_for_gaps(inspection, folder)
    _account_for_guessed_kinds(inspection, folder, define)
    empty = [name for name, dataset in folder.datasets.items() if len(dataset.data) == 0]
    if "ADSL" in empty:
        inspection.skip(["22", "23", "24", "25"], "There are no records", "ADSL")
    folder.notes += [f"{name} has no records, so only its metadata were checked." for name in empty]
    notes = [
        *folder.notes,
        *map(str, reading.told),
    ]
    notes += [f"Waivers were read from {file}." for file in waiver_files]
    return make_report(inspection, folder.datasets, notes=notes)


def _define(path: Path, inspection: Inspection) -> Define | None:
    files = [file for file in sorted(path.iterdir()) if file.name.lower() == "define.xml"]
    if not files:
        inspection.skip(IDS, "There is no define.xml")
        return None
    try:
        return read_define(files[-1])
    except UnusableError as error:
        inspection.record("55", [Finding("55", str(error))])
        inspection.skip(IDS[1:], "define.xml could not be read")
        return None


def _account_for_guessed_kinds(
    inspection: Inspection, folder: Folder, define: Define | None
) -> None:
    """A dataset whose structure nothing shows may be one that lacks what would show it."""
    for name, dataset in folder.datasets.items():
        if dataset.kind not in (None, "OTHER"):
            continue
        if define and name in define.groups and define.class_names(name):
            continue
        of_structures = [
            check.entry
            for check in CHECKS
            if check.kinds
            and "ADSL" not in check.kinds
            and names_matching(dataset, catalogue()[check.entry].subjects)
        ]
        reason = "Neither define.xml nor the variables show the dataset's structure"
        inspection.skip(dict.fromkeys(["5", *of_structures]), reason, name)


def _account_for_gaps(inspection: Inspection, folder: Folder) -> None:
    """What the files did not allow is unchecked: neither at fault nor passed."""
    for name in folder.unread:
        of_records = [each for each in catalogue() if each not in (*IDS, "files")]
        inspection.skip([*of_records, "61", "69", "70"], "A file could not be read", name)
    inspection.excuse_missing_labels(
        [each for name, each in folder.datasets.items() if name in folder.unlabelled]
    )
