"""Whether nothing has changed at all, found without importing the engine."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adam.errors import AdamkitError, Problem
from adamkit.cache.keys import Key, input_hashes, key_of, simulator_key
from adamkit.cache.parts import Cache
from adamkit.study.documents import without_places
from adamkit.study.expansion import read_study
from adamkit.study.folders import ANALYSES_FILE, PLOTS_FILE, STEPS_FILE, STUDY_FILE, find_study
from adamkit.study.inheritance import leave_out
from adamkit.workspace.digests import digest, digests
from adamkit.workspace.manifest import read_manifest, recorded_keys, recorded_outputs
from adamkit.workspace.publishing import SCRATCH
from adamkit.workspace.request import Request
from sdtm_maps.source import Source

WHOLE = "whole"


def whole_key(
    files: list[Path],
    hashes: Mapping[str, str],
    stated: Mapping[str, Any],
    inputs: Mapping[str, str] | None,
    request: Request,
) -> Key:
    """`files` are the study's, its main one first, and `stated` is what they say."""
    if any(file.with_name(STEPS_FILE).exists() for file in files if file.name == STUDY_FILE):
        return None
    if any(file.suffix == ".py" for file in files):  # an analysis or a plot of its own
        return None
    if (data := inputs if request.data else simulator_key(files[0].parent)) is None:
        return None
    asked = request.adam_only, list(request.outputs), request.cutoff, request.dataset_json
    # One of these that was not run may have been edited to define a kind.
    beside = [file.with_name(name) for file in files for name in (ANALYSES_FILE, PLOTS_FILE)]
    scripts = [digest(path) for path in beside if path.is_file()]
    return key_of(
        hashes, scripts, _place(files), stated, data, asked, os.environ.get("SOURCE_DATE_EPOCH")
    )


def _place(files: list[Path]) -> str:
    """The study's folder among those that it reads, as OUT/programs and the guide name it."""
    folders = [os.path.normpath(file.parent.absolute()) for file in files]
    return Path(folders[0]).relative_to(os.path.commonpath(folders)).as_posix()


def is_up_to_date(study: str, request: Request) -> bool:
    """On any doubt it is not: a build then says what is wrong."""
    out = request.out
    if request.force or not request.traced or (out / SCRATCH).exists():
        return False
    try:
        if (earlier := recorded_keys(out).get(WHOLE)) is None:
            return False
        hashes, folder = read_manifest(out)["study_files"], find_study(study)
        if not _intact(folder, hashes) or _present_key(folder, hashes, request) != earlier:
            return False
        return _intact(out, recorded_outputs(out))
    except (AdamkitError, OSError, ValidationError, KeyError):
        return False


def what_was_said(out: Path) -> list[str]:
    """What the build that made this folder showed on the terminal. Its warnings still hold."""
    return Cache(None, out).record(WHOLE, list[str])


def _intact(folder: Path, hashes: Mapping[str, str]) -> bool:
    paths = [folder / name for name in hashes]
    return all(map(Path.is_file, paths)) and digests(paths, folder) == hashes


def _present_key(folder: Path, hashes: Mapping[str, str], request: Request) -> Key:
    document, files = read_study(folder / STUDY_FILE)
    problems: list[Problem] = []
    leave_out(document, problems)
    if problems or not digests(files, folder).items() <= hashes.items():
        return None
    stated, inputs = without_places(document), None
    if request.data:
        sources = {n: Source.model_validate(each or {}) for n, each in stated["sources"].items()}
        inputs = input_hashes(request.data, sources)
    return whole_key(files, hashes, stated, inputs, request)
