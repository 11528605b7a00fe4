"""A study's own steps, analyses and plots, and those of the studies that it extends."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from adam.datasets.plan import BUILT_IN, steps_in
from adam.derive.declaration import Step
from adam.errors import DefinitionError, Problem
from adam.kinds import Kinds
from adam.user_code import running_user_code
from adamkit.study.documents import read_document
from adamkit.study.folders import (
    ANALYSES_FILE,
    PLOTS_FILE,
    STEPS_FILE,
    STUDY_FILE,
    base_folder,
)
from adamkit.study.own_code import StudyCode, syntax_of
from analysis.planned.core.base import ANALYSES, Analysis
from tlf.plots.core.canvas import PLOTS, Plot


@dataclass
class Extensions:
    steps: dict[str, Step[Any]] = field(default_factory=dict)
    analyses: dict[str, type[Analysis]] = field(default_factory=dict)
    plots: dict[str, type[Plot]] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    """The Python that they come from."""

    @contextmanager
    def known(self) -> Iterator[None]:
        """Let a study file name these analyses and plots."""
        with ANALYSES.including(self.analyses), PLOTS.including(self.plots):
            yield


def load_extensions(folder: Path, stated: Mapping[str, Any]) -> Extensions:
    """`stated` is the unfolded study file. A study's own comes before one that it inherits."""
    found = Extensions()
    outputs = stated.get("outputs")
    for each in reversed(_lineage(folder)):
        code = StudyCode(each)
        if (path := each / STEPS_FILE).is_file():
            found.steps |= _steps(code, path)
            found.files += code.files(path)
        families: list[tuple[str, Kinds[Any], dict[str, Any], tuple[str, ...], str]] = [
            (ANALYSES_FILE, ANALYSES, found.analyses, ("analyses", "fallback"), "Analysis"),
            (PLOTS_FILE, PLOTS, found.plots, ("plot",), "Plot"),
        ]
        for name, family, own, keys, base in families:
            if not (path := each / name).is_file():
                continue
            # A script of that name which has nothing to do with the study must not be run.
            files, named = code.files(path), set(_kinds_under(outputs, keys))
            if named - family.built_in.keys() or any(_subclasses(f, base) for f in files):
                own |= _kinds(code, path, family)
                found.files += files
    found.files = list(dict.fromkeys(found.files))
    return found


def _lineage(folder: Path) -> list[Path]:
    """The study's folder, then those that it extends."""
    folders = [folder]
    while base := base_folder(
        folders[-1], read_document(folders[-1] / STUDY_FILE, STUDY_FILE), folders[:-1]
    ):
        folders.append(base)
    return folders


def _steps(code: StudyCode, path: Path) -> dict[str, Step[Any]]:
    steps = steps_in(vars(code.run(path)))
    own = {name: step for name, step in steps.items() if step is not BUILT_IN.get(name)}
    DefinitionError.raise_any(
        Problem(f"{name} is a built-in step.", STEPS_FILE, "Give this one another name.")
        for name in own
        if name in BUILT_IN
    )
    with running_user_code(path):
        return {name: step for name, step in own.items() if step.arguments}


def _kinds(code: StudyCode, path: Path, family: Kinds[Any]) -> dict[str, Any]:
    """One may have the key of a built-in kind, so that a later release cannot change a study."""
    own = family.among(vars(code.run(path)).values())
    own = {key: kind for key, kind in own.items() if not family.is_ours(kind)}
    with running_user_code(path):
        for kind in own.values():
            kind.model_rebuild()
    return own


def _kinds_under(given: object, keys: tuple[str, ...]) -> Iterator[object]:
    """The kinds that the study file names under these keys, at any depth."""
    if isinstance(given, list):
        for each in given:
            yield from _kinds_under(each, keys)
    elif isinstance(given, dict):
        for key, value in given.items():
            if key in keys:
                items = value if isinstance(value, list) else [value]
                yield from (kind for item in items if isinstance(item, dict) for kind in item)
            yield from _kinds_under(value, keys)


def _subclasses(path: Path, base: str) -> bool:
    classes = (node for node in syntax_of(path) if isinstance(node, ast.ClassDef))
    return any(ast.unparse(b).rpartition(".")[2] == base for each in classes for b in each.bases)
