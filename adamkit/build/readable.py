"""The sources that can be read, where a build may go on without the others."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from adam.errors import DataError, Problem
from adamkit.build.scope import with_sources
from adamkit.build.shortfall import Shortfall
from adamkit.build.simulation import DEFAULT_SEED, write_simulated
from adamkit.build.sources import SourceData
from adamkit.cache.parts import Cache
from adamkit.study.loading import Study
from adamkit.workspace.progress import Progress, noting
from adamkit.workspace.request import Request


def readable_sources(
    shortfall: Shortfall,
    request: Request,
    cache: Cache,
    progress: Progress,
    unpublished: Path,
    jobs: int,
) -> SourceData:
    def read() -> SourceData:
        return SourceData(shortfall.study, request, cache, progress, unpublished, jobs)

    if not shortfall.may_go_on or (request.data and not request.data.is_dir()):
        return read()
    with noting():  # the sources that are left will draw their warnings again
        try:
            return read()
        except DataError:
            for name, problems in _faults(shortfall.study, request, progress).items():
                shortfall.add("source", name, problems)
    shortfall.settle()
    return read()


def _faults(study: Study, request: Request, progress: Progress) -> dict[str, tuple[Problem, ...]]:
    """Each source is read as a build reads it, but with DM alone, which has its subjects."""
    faults: dict[str, tuple[Problem, ...]] = {}
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        if not request.data:
            write_simulated(study, scratch, DEFAULT_SEED, None)
            request = replace(request, data=scratch)

        def read(names: Collection[str]) -> None:
            part, cache = with_sources(study, names), Cache(None, scratch)
            SourceData(part, request, cache, Progress(progress.on_activity), scratch, 1).domains()

        for name in sorted(study.definition.sources, key=lambda name: name != "DM"):
            if "DM" in faults and (study.blind or request.cutoff):
                break
            try:
                read({name, "DM"} - faults.keys())
            except DataError as error:
                faults[name] = error.problems
    return faults
