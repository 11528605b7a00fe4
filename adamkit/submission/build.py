"""An output folder, once it is known to be as its build left it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from adam.errors import DataError, Problem, some
from adamkit.study.programs import PROGRAMS
from adamkit.workspace.digests import digest
from adamkit.workspace.manifest import MANIFEST, is_cached, read_manifest, recorded_outputs
from adamkit.workspace.unmade import UNMADE

DEFINE, GUIDE = "adam/define.xml", "adam/adrg.docx"
_AGAIN = "Build again."


@dataclass(frozen=True)
class Build:
    folder: Path
    manifest: dict[str, Any]
    files: dict[str, str]
    """The hash of each, by its path."""

    @property
    def datasets(self) -> list[str]:
        return [name for name in self.files if name.startswith("adam/") and name.endswith(".xpt")]

    @property
    def programs(self) -> list[str]:
        """By their paths within the study."""
        start = f"{PROGRAMS}/"
        return [name.removeprefix(start) for name in self.files if name.startswith(start)]

    @property
    def marks(self) -> list[str]:
        """Why this is not the final analysis of a real trial, if it is not."""
        facts = self.manifest
        marks = {
            "simulated": "SIMULATED DATA. No record describes a real person. Do not submit this.",
            "blind": f"BLINDED BUILD. The arms are {facts.get('blind')} ones. Do not submit this.",
            "cutoff": f"INTERIM DATA. The cut-off is {facts.get('cutoff')}.",
        }
        return [text for key, text in marks.items() if facts.get(key)]


def checked_build(folder: Path) -> Build:
    manifest, recorded = read_manifest(folder), recorded_outputs(folder)
    files = {name: value for name, value in recorded.items() if not is_cached(name)}
    if unmade := manifest.get(UNMADE):
        cause = f"This build is a draft, as it lacks {some(each['name'] for each in unmade)}."
        raise DataError(Problem(cause, str(folder), "Correct what build.log lists. " + _AGAIN))
    if DEFINE not in files or not {"study", "software"} <= manifest.keys():
        cause = f"This folder has no {MANIFEST} of a build."
        raise DataError(Problem(cause, str(folder), "Name the --out folder of `adamkit build`."))
    build = Build(folder, manifest, files)
    DataError.raise_any(_faults(build))
    return build


def _faults(build: Build) -> Iterator[Problem]:
    for name, recorded in build.files.items():
        path = build.folder / name
        if not path.is_file():
            yield Problem("The build wrote this, and it is gone.", str(path), _AGAIN)
        elif digest(path) != recorded:
            finished = "Move it away, build again, and give the finished PDF as --guide."
            remedy = finished if name == GUIDE else "Build again, with --force."
            yield Problem("This was changed after the build.", str(path), remedy)
    for path in sorted((build.folder / "adam").glob("*.[xX][pP][tT]")):
        if f"adam/{path.name}" not in build.files:
            cause = "The build did not write this dataset, so define.xml does not describe it."
            yield Problem(cause, str(path), "Move it away, or add it to the study.")
    for name, file in build.manifest.get("given", {}).items():
        if not file.endswith(".xpt"):
            remedy = "Make one with `adamkit convert`, give that to the study, and build again."
            yield Problem(f"{name} was not given as an XPT file.", str(build.folder / file), remedy)
    if GUIDE not in build.files or not (build.programs or build.manifest.get("blind")):
        cause = "This build has no reviewer's guide, or no programs."
        yield Problem(cause, str(build.folder), _AGAIN)
