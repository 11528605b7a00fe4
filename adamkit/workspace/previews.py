"""Where previews lie in an output folder, so that they never mix with the files of a build."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from adamkit.workspace.digests import digest
from adamkit.workspace.manifest import read_manifest, recorded_outputs

PREVIEW = "preview"
"""The folder of previews beside a build, and the entry that marks a preview's manifest."""
PREVIEW_CACHE = ".adamkit-preview"


def preview_folder(out: Path) -> Path:
    manifest = read_manifest(out)
    return out / PREVIEW if manifest and not manifest.get(PREVIEW) else out


def remove_previews(out: Path, say: Callable[[str], None]) -> None:
    """After a build they may be out of date, or show what its blind hides. Edited files stay."""
    shutil.rmtree(out / PREVIEW_CACHE, ignore_errors=True)
    folder = out / PREVIEW
    if not read_manifest(folder).get(PREVIEW):
        return
    for name, written in recorded_outputs(folder).items():
        path = folder / name
        with suppress(OSError):
            if digest(path) == written:
                path.unlink()
                path.parent.rmdir()
        if path.exists():
            say(f"Kept {path}: it is from a preview, but has been changed or is in use.")
