"""A build, from source files to the output folder. The engine is imported when one starts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from adamkit.workspace.packages import require_our_packages

if TYPE_CHECKING:
    import pandas as pd

    from adam import CodedWarning, Dataset
    from adamkit.workspace.unmade import Unmade


@dataclass(frozen=True, eq=False, repr=False)
class Build:
    """What a build made."""

    datasets: Mapping[str, Dataset]
    """By name. The records of each are the DataFrame `data`."""
    results: pd.DataFrame
    """Every statistic, unrounded, as in results.csv."""
    warnings: Sequence[CodedWarning]
    """Those that no waiver accepts."""
    unmade: Sequence[Unmade] = ()
    """What the build went on without. Each has a `kind`, a `name` and `causes`."""

    def __repr__(self) -> str:
        unmade = f"; unmade: {', '.join(each.name for each in self.unmade)}" if self.unmade else ""
        return (
            f"Build(datasets: {', '.join(self.datasets)}; results: {len(self.results):,}; "
            f"warnings: {len(self.warnings):,}{unmade})"
        )


def build(
    study: str | Path,
    data: str | Path | None = None,
    out: str | Path | None = None,
    *,
    only: Literal["adam"] | None = None,
    outputs: str | Sequence[str] = (),
    cutoff: date | str | None = None,
    blind: Literal["dummy", "masked"] | None = None,
    mask_key: str | Path | None = None,
    dataset_json: bool = False,
    jobs: int = 1,
    force: bool = False,
    no_trace: bool = False,
    keep_going: bool = False,
) -> Build:
    """Build a study, as `adamkit build` does, and give its datasets, results and warnings.

        built = adamkit.build("my-study", data="sdtm", out="out")
        built.datasets["ADSL"].data

    `study` is a folder or a bundled study. Without `data` the data are simulated, and without
    `out` no file is kept. The other arguments are the command's options. Bad input raises
    `adam.AdamkitError`, with all the problems found. With `keep_going`, a source, a dataset or an
    output that fails is listed in `unmade` instead.
    """
    given = dict(locals())
    require_our_packages()

    from adamkit.build.from_python import build_from_python

    return Build(*build_from_python(given))
