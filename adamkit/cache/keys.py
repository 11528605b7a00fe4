"""A key is the hash of everything that a part of a build is made from."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from adam.errors import DataError
from adamkit.study.folders import BUNDLED, SIMULATOR_FILE
from adamkit.workspace.digests import digests
from adamkit.workspace.manifest import software
from adamkit.workspace.packages import PACKAGES, ROOT
from sdtm_maps.locate import files_of
from sdtm_maps.source import Source

Key = str | None
"""None for a part whose making cannot be foreseen, and which is therefore always made."""
NOT_FOR_DATASETS = ("datasets", "analysis_sets", "report", "outputs", "rulings")
"""The sections of a study file that do not enter the key of every dataset."""


def key_of(*makings: object) -> str:
    """`makings` are plain values, whose repr tells all that there is to tell of them."""
    return hashlib.sha256(ascii((software_key(), makings)).encode()).hexdigest()


@cache
def software_key() -> str:
    """Our code counts as well as our version, which stays the same between two commits."""
    root = ROOT
    found = [path for name in PACKAGES for path in (root / name).rglob("*.*")]
    found += [*(BUNDLED / "simulation").rglob("*.*"), *BUNDLED.glob(f"*/{SIMULATOR_FILE}")]
    hashed = hashlib.sha256(ascii(software()).encode())
    for name, path in sorted((path.relative_to(root).as_posix(), path) for path in found):
        if "__pycache__" not in name and path.is_file():
            hashed.update(name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return hashed.hexdigest()


def simulator_key(study: Path) -> Key:
    """Only a bundled simulator, or a copy of one, is known to depend on nothing but its seed."""
    own, bundled = study / SIMULATOR_FILE, BUNDLED.glob(f"*/{SIMULATOR_FILE}")
    code = own.read_bytes() if own.is_file() else None
    return key_of(code) if any(path.read_bytes() == code for path in bundled) else None


def input_hashes(data: Path, sources: Mapping[str, Source]) -> dict[str, str] | None:
    """Of the files that these sources would be read from. None if reading them would fail."""
    try:
        return digests(files_of(data, sources), data)
    except (DataError, OSError):
        return None
