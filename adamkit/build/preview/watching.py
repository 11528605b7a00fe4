"""Waiting for a save of a study's files or of its data."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from time import sleep

from adam.errors import AdamkitError
from adam.io.files import READABLE
from adamkit.study.documents import read_document
from adamkit.study.folders import STUDY_FILE, base_folder, find_study
from adamkit.workspace.digests import stamp
from adamkit.workspace.manifest import MANIFEST
from adamkit.workspace.previews import PREVIEW
from adamkit.workspace.request import Request

_POLL_SECONDS = 0.05
_QUIET_SECONDS = 0.02
"""An editor may save a file in several steps."""
_OF_STUDY = (".yaml", ".yml", ".py")
_HIDDEN = (".", "~", "__pycache__")
_WRITTEN = ("adam", "tlf", PREVIEW, MANIFEST)


def saves(study: str, request: Request) -> Iterator[None]:
    """Yield at once, and then after each save, even one that was made while the caller worked."""
    return _saves(find_study(study), request)


def _saves(study: Path, request: Request) -> Iterator[None]:
    while True:
        folders = _study_folders(study)
        seen = _stamps(folders, request)
        yield
        while (now := _stamps(folders, request)) == seen:
            sleep(_POLL_SECONDS)
        while now != seen:
            sleep(_QUIET_SECONDS)
            seen, now = now, _stamps(folders, request)


def _study_folders(study: Path) -> list[Path]:
    """The study's and those that it extends, as far as their files can be read."""
    folders = [study]
    with suppress(AdamkitError):
        while base := base_folder(
            folders[-1], read_document(folders[-1] / STUDY_FILE, STUDY_FILE), folders[:-1]
        ):
            folders.append(base)
    return folders


def _stamps(folders: list[Path], request: Request) -> set[object]:
    files = [file for folder in folders for file in _files(folder, _OF_STUDY, request.out)]
    if request.data:
        files += _files(request.data, tuple(READABLE), request.out)
    stamps: set[object] = set()
    for file in filter(None, [*files, request.mask_key]):
        with suppress(OSError):
            stamps.add(stamp(file))
    return stamps


def _files(top: Path, suffixes: tuple[str, ...], out: Path) -> Iterator[Path]:
    """But for hidden ones and those that a preview writes, or each would start the next."""
    real = os.path.realpath(out)
    for folder, inner, names in os.walk(top):
        ours = _WRITTEN if os.path.realpath(folder) == real else ()
        inner[:] = [name for name in inner if not (name.startswith(_HIDDEN) or name in ours)]
        for name in names:
            if name.lower().endswith(suffixes) and not (name.startswith(_HIDDEN) or name in ours):
                yield Path(folder, name)
