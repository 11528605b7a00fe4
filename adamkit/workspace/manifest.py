"""manifest.json: what a build read and wrote, by hash."""

import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any

from adam.errors import DefinitionError, Problem, count_of
from adamkit.workspace.digests import digest, digests
from adamkit.workspace.version import __version__

MANIFEST = "manifest.json"
LOG = "build.log"
CACHE = "cache"
"""The folder of the cache's records, and the entry of the manifest that has their keys."""
NO_TRACE = "no_trace"
"""The entry of the manifest that marks a build with --no-trace."""
FORMAT = 1
PACKAGES = {
    "defineutils": "The schema and stylesheet of define.xml",
    "lxml": "XML",
    "matplotlib": "Figures",
    "numpy": "Arithmetic and linear algebra",
    "openpyxl": "Reading Excel files",
    "pandas": "Tables of data",
    "pandera": "Checks of the datasets",
    "pillow": "Images",
    "pyarrow": "Text, and CSV and Parquet files",
    "pydantic": "Checks of the study files",
    "pyreadstat": "Reading SAS files",
    "ruamel.yaml": "Reading the study files",
    "scipy": "Distributions and optimisation",
}
"""Every package that can change what a build writes, with its use."""


@dataclass(frozen=True)
class WarningCounts:
    standing: int = 0
    accepted: int = 0
    """By a waiver."""

    def __str__(self) -> str:
        accepted = f", and {self.accepted:,} accepted by a waiver" if self.accepted else ""
        return f"Finished with {count_of(self.standing, 'warning')}{accepted}."


@cache
def software() -> dict[str, str]:
    return {
        "adamkit": __version__,
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **{name: version(name) for name in PACKAGES},
    }


def write_manifest(
    folder: Path, facts: Mapping[str, object], keys: Mapping[str, str] | None = None
) -> None:
    """List every file now in the folder, with these facts and the cache's keys."""
    manifest = {
        "format": FORMAT,
        **facts,
        "software": software(),
        "outputs": digests((path for path in folder.rglob("*") if path.is_file()), folder),
        **({CACHE: keys} if keys else {}),
    }
    text = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"
    (folder / MANIFEST).write_text(text, encoding="utf-8", newline="\n")


def read_manifest(folder: Path) -> dict[str, Any]:
    """Empty if the folder has none of ours."""
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        stated, outputs = int(manifest["format"]), dict(manifest["outputs"])
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return {}
    if stated > FORMAT:
        cause = "A later adamkit wrote this folder."
        raise DefinitionError(Problem(cause, str(folder), "Upgrade, or name another folder."))
    return {**manifest, "outputs": outputs}


def recorded_outputs(folder: Path) -> dict[str, str]:
    """The files that adamkit wrote in a folder, its manifest among them; empty if there is none."""
    if not (manifest := read_manifest(folder)):
        return {}
    inside = {name: value for name, value in manifest["outputs"].items() if stays_inside(name)}
    return inside | {MANIFEST: digest(folder / MANIFEST)}


def recorded_keys(folder: Path) -> dict[str, str]:
    keys = read_manifest(folder).get(CACHE)
    return keys if isinstance(keys, dict) else {}


def is_cached(name: str) -> bool:
    return name.startswith(f"{CACHE}/")


def stays_inside(name: str) -> bool:
    path = PurePosixPath(name)
    return not (path.is_absolute() or ".." in path.parts or "\\" in name or ":" in name)
