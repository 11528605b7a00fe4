"""Finding study folders, and copying one."""

import json
import re
import shutil
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

import studies
from adam.errors import DefinitionError, Problem, suggest
from adamkit.study.documents import Keys, read_document

STUDY_FILE = "study.yaml"
STEPS_FILE = "derivations.py"
ANALYSES_FILE = "analyses.py"
PLOTS_FILE = "plots.py"
SIMULATOR_FILE = "simulate.py"
BUNDLED = Path(studies.__file__).parent


def bundled_studies() -> dict[str, Path]:
    files = sorted(BUNDLED.glob(f"*/{STUDY_FILE}"))
    return {file.parent.name.replace("_", "-"): file.parent for file in files}


def find_study(name: str | Path) -> Path:
    """The folder of a study given by path or by bundled id. A folder of that name comes first."""
    path, bundled = Path(name), bundled_studies()
    if path.name == STUDY_FILE and path.is_file():
        return path.parent
    if (path / STUDY_FILE).is_file():
        return path
    if str(name) in bundled:
        return bundled[str(name)]
    if path.is_dir():
        # Notepad adds .txt, and Windows hides it.
        alike = sorted(f.name for f in path.iterdir() if re.match(r"(?i)study\.ya?ml", f.name))
        remedy = f"Rename {alike[0]}." if alike else "Start one with `adamkit init`."
        raise DefinitionError(Problem(f"This folder has no {STUDY_FILE}.", str(name), remedy))
    cause = f"{name} is neither a study folder nor a bundled study."
    raise DefinitionError(Problem(cause, remedy=suggest(str(name), bundled)))


def base_folder(folder: Path, document: Keys, heirs: Sequence[Path] = ()) -> Path | None:
    """The folder that this study `extends`. `heirs` are those that in turn extend this one."""
    if "extends" not in document:
        return None
    name, place = document["extends"], document.places["extends"]
    if not isinstance(name, str) or PureWindowsPath(name).anchor:
        cause = "`extends` takes a study folder by its path from this one, such as ../main."
        raise DefinitionError(Problem(cause, place))
    base = folder / name
    if not (base / STUDY_FILE).is_file():
        raise DefinitionError(Problem(f"There is no {name}/{STUDY_FILE}.", place))
    if base.resolve() in [each.resolve() for each in (*heirs, folder)]:
        raise DefinitionError(Problem("These studies extend each other in a circle.", place))
    return base


def refuse_used(target: Path) -> None:
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise DefinitionError(
            Problem("This is in use.", str(target), "Name a new or empty folder.")
        )


def copy_study(source: Path, target: Path, heirs: Sequence[Path] = ()) -> None:
    """The copy holds the study that it extends, so that it builds wherever it is put."""
    base = base_folder(source, read_document(source / STUDY_FILE, STUDY_FILE), heirs)
    refuse_used(target)
    if source.resolve() in target.resolve().parents:
        raise DefinitionError(
            Problem("This is inside the study.", str(target), "Name another folder.")
        )
    shutil.copytree(
        source,
        target,
        ignore=shutil.ignore_patterns("__pycache__", "__init__.py"),
        # An installed package may be read-only, and the copy is for editing.
        copy_function=shutil.copyfile,
        dirs_exist_ok=True,
    )
    target.chmod(target.stat().st_mode | 0o200)
    if base and source.resolve() not in base.resolve().parents:
        name = base.resolve().name
        copy_study(base.resolve(), target / name, [*heirs, source])
        main = target / STUDY_FILE
        line = f"extends: {json.dumps(name)}".encode()
        main.write_bytes(re.sub(rb"(?m)^extends:[^\r\n]*", lambda _: line, main.read_bytes()))
