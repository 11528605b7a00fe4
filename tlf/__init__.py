"""Tables, listings and figures from DataFrames, in the words of the study file.

    demographics = tlf.table(adsl, title="Age", analyses=[{"summary": {"of": "AGE"}}])
    demographics.to_docx("t-1.docx")

The engine is imported when one of these names is first used.
"""

import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tlf.outputs.from_python import figure, listing, table
    from tlf.outputs.output import Output
    from tlf.plots.core.canvas import Plot

__all__ = ["Output", "Plot", "figure", "listing", "table"]
_HOMES = {"Output": "tlf.outputs.output", "Plot": "tlf.plots.core.canvas"}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    for package in ("adam", "analysis"):
        _require_ours(package)
    return getattr(import_module(_HOMES.get(name, "tlf.outputs.from_python")), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def _require_ours(name: str) -> None:
    """A user's analysis.py may hide our package. The running script itself hides nothing."""
    ours = Path(__file__).resolve().parents[1] / name / "__init__.py"
    origin = getattr(find_spec(name), "origin", None)
    if origin and Path(origin).resolve() == ours:
        return
    script = getattr(sys.modules.get("__main__"), "__file__", "")
    if name in sys.modules or (origin and Path(origin) != Path(script).absolute()):
        raise ImportError(
            f"{origin or f'A folder named {name}'} hides the package {name}, which tlf needs. "
            "Rename it and start Python again."
        )
    if (spec := spec_from_file_location(name, ours)) and spec.loader:
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
