"""Our packages have short names, which a user's own analysis.py or define.py may hide."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("adam", "adamkit", "analysis", "define", "sdtm_maps", "tlf")
ROOT = Path(__file__).resolve().parents[2]


class _Ours:
    """Finds these packages where adamkit is installed, before any folder is searched."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(ROOT)]) if name in self._names else None


def prefer_our_packages(names: Sequence[str] = (*PACKAGES, "studies")) -> None:
    """For the command, whose process has no program of the user's that could mean its own."""
    sys.meta_path.insert(0, _Ours(names))


def require_our_packages() -> None:
    """In a user's program, stop if a file hides one. The running script itself hides nothing."""
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    for name in (*PACKAGES, "studies"):
        origin = getattr(find_spec(name), "origin", None)
        if origin and Path(origin).resolve().is_relative_to(ROOT / name):
            continue
        if name not in sys.modules and (
            not origin or Path(origin) == Path(script or "").absolute()
        ):
            prefer_our_packages([name])
        else:
            raise ImportError(
                f"{origin or f'A folder named {name}'} hides the package {name}, which adamkit "
                "needs. Rename it and start Python again, or use the adamkit command."
            )
