"""Run a study's simulator."""

from dataclasses import replace
from pathlib import Path

from adam import io
from adam.derive.frames import with_constants
from adam.errors import DefinitionError, Problem
from adam.metadata import SIMULATED_FLAG, SIMULATED_VARIABLE, Dataset
from adam.user_code import running_user_code
from adamkit.study.folders import SIMULATOR_FILE
from adamkit.study.loading import Study
from adamkit.study.own_code import StudyCode

DEFAULT_SEED = 1


def write_simulated(study: Study, folder: Path, seed: int, subjects: int | None) -> list[Dataset]:
    path = study.folder / SIMULATOR_FILE
    if not path.is_file():
        cause = f"This study has no {SIMULATOR_FILE}, so its data cannot be simulated."
        raise DefinitionError(Problem(cause, remedy="Build it with --data and the source folder."))
    with running_user_code(path):
        simulate = StudyCode(study.folder).run(path).simulate
        domains = simulate(seed) if subjects is None else simulate(seed, subjects)
        marked = [_marked(domain) for domain in domains]
    folder.mkdir(exist_ok=True)
    for domain in marked:
        io.write(domain, folder / f"{domain.name.lower()}.xpt", created=study.created)
    return marked


def _marked(domain: Dataset) -> Dataset:
    return replace(
        domain,
        data=with_constants(domain.data, **{SIMULATED_FLAG: "Y"}),
        variables={**domain.variables, SIMULATED_FLAG: SIMULATED_VARIABLE},
    )
