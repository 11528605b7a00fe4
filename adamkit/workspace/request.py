"""What a build is asked for, besides its study."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path


@dataclass(frozen=True)
class Request:
    out: Path
    data: Path | None = None
    """With none, the study is simulated into the output's sdtm folder."""
    adam_only: bool = False
    outputs: Sequence[str] = ()
    cutoff: date | None = None
    mask_key: Path | None = None
    dataset_json: bool = False
    jobs: int | None = None
    force: bool = False
    traced: bool = True
    """If not, only the datasets and the outputs hold subject data, so there is no cache either."""
    keep_going: bool = False
