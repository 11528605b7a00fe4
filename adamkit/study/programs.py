"""The study's files, which a build keeps in its folder as the programs that it ran."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path, PurePosixPath

from adam.errors import DefinitionError, Problem
from adamkit.study.folders import SIMULATOR_FILE
from adamkit.study.loading import Study
from adamkit.study.own_code import StudyCode
from adamkit.workspace.digests import digests

PROGRAMS = "programs"


@dataclass(frozen=True)
class Programs:
    files: Mapping[str, bytes]
    """By their paths from the folder that holds them all. A blinded build has none."""
    hashes: Mapping[str, str]
    """By their paths from the study's folder."""
    rerun: str
    """The arguments of `adamkit build` that repeat the build from a copy named study."""

    def write(self, folder: Path) -> None:
        for name, content in self.files.items():
            path = folder / PROGRAMS / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def read_programs(study: Study, out: Path, simulating: bool, cutoff: date | None) -> Programs:
    """Call this as the build starts, so that an edit made while it runs is not recorded."""
    simulator = study.folder / SIMULATOR_FILE
    files = list(study.files)
    if simulating and simulator.is_file():
        files = list(dict.fromkeys([*files, *StudyCode(study.folder).files(simulator)]))
    paths = [Path(os.path.normpath(file.absolute())) for file in files]
    if any((out / PROGRAMS).resolve() in path.resolve().parents for path in paths):
        cause = "The study is in the folder where the build would put its copy of it."
        raise DefinitionError(Problem(cause, str(out / PROGRAMS), "Name another output folder."))
    root = Path(os.path.commonpath([path.parent for path in paths]))
    kept = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
    rerun = str(PurePosixPath("study", next(iter(kept))).parent)
    if not simulating:
        rerun += " --data DATA" if study.plan.given else " --data SDTM"
    if cutoff:
        rerun += f" --cutoff {cutoff}"
    return Programs({} if study.blind else kept, digests(files, study.folder), rerun)
