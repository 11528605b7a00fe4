"""Warnings: a result may be wrong, and only the user can tell.

A warning has a stable code, by which a study accepts it. A note, which is a plain `DataWarning`,
only tells of something that was done as the study asked.
"""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Literal, get_args

import pandas as pd

from adam.errors import DataWarning, count_of, some
from adam.frames.columns import sample_records

Code = Literal[
    "value-not-found",
    "other-spelling",
    "no-records",
    "not-made",
    "records-left-out",
    "records-repeated",
    "left-missing",
    "missing-passed-over",
    "value-kept",
    "order-not-stated",
    "numbers-as-text",
    "denominator",
    "parameters-pooled",
    "partial-date",
    "time-unknown",
    "future-date",
    "dates-out-of-order",
    "result-not-numeric",
    "unit-missing",
    "no-visit",
    "file-read-by-guess",
    "withheld",
    "may-unblind",
    "not-checked",
]
CODES: tuple[str, ...] = get_args(Code)
SAMPLES = 3
_PASSED_OVER = ("adam", "analysis", "contextlib", "define", "sdtm_maps", "tlf")


@dataclass(frozen=True)
class WarningDetails:
    """All that is known of one warning."""

    code: str
    cause: str
    remedy: str = ""
    count: int = 0
    """The records, or the subjects, that it concerns."""
    counted_in: str = "record"
    samples: tuple[str, ...] = ()
    variables: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    dataset: str = ""
    """The dataset or the source domain."""
    output: str = ""
    keys: tuple[str | int, ...] = ()
    """The way to the part of the study file that drew it. Unlike a line, it survives an edit."""
    where: str = ""
    """The file and line, which a build finds from `keys`."""

    @property
    def evidence(self) -> str:
        if not self.count:
            return ""
        shown = f": {some(self.samples, SAMPLES, self.count)}" if self.samples else ""
        return f"This concerns {count_of(self.count, self.counted_in)}{shown}."

    def __str__(self) -> str:
        place = self.where or self.output or self.dataset
        told = " ".join(filter(None, [self.cause, self.evidence, self.remedy]))
        return f"[{self.code}] {place}: {told}" if place else f"[{self.code}] {told}"


class CodedWarning(DataWarning):
    """A result may be wrong. `code` names the kind of doubt, and `details` has the rest."""

    def __init__(self, details: WarningDetails) -> None:
        super().__init__(details)
        self.details = details
        self.code = details.code


_place: ContextVar[WarningDetails | None] = ContextVar("place", default=None)
_silenced: ContextVar[bool] = ContextVar("silenced", default=False)


@contextmanager
def without_warnings() -> Iterator[None]:
    """For work that repeats what has drawn its warnings already, as the trace does."""
    token = _silenced.set(True)
    try:
        yield
    finally:
        _silenced.reset(token)


@contextmanager
def concerning(*keys: str | int, dataset: str = "", output: str = "") -> Iterator[None]:
    """Place the block's warnings at these keys of the study file, below those of outer blocks."""
    outer = _place.get() or WarningDetails("", "")
    inner = replace(
        outer,
        keys=(*outer.keys, *keys),
        dataset=dataset or outer.dataset,
        output=output or outer.output,
    )
    token = _place.set(inner)
    try:
        yield
    finally:
        _place.reset(token)


def warn(
    code: Code,
    cause: str,
    remedy: str,
    *,
    records: pd.DataFrame | None = None,
    variables: Iterable[str] = (),
    values: Iterable[object] = (),
    counted_in: str = "record",
) -> None:
    """Warn that a result may be wrong. `cause` and `remedy` are whole sentences.

    `records` are those concerned: they are counted, and the first few are shown with `variables`.
    With an empty frame nothing is said. A waiver may name the `variables` and the `values`.
    """
    names = tuple(dict.fromkeys(variables))
    details = WarningDetails(code, cause, remedy, variables=names, values=tuple(map(str, values)))
    if records is not None:
        if len(records) == 0:
            return
        samples = sample_records(records, [name for name in names if name in records], SAMPLES)
        details = replace(details, count=len(records), counted_in=counted_in, samples=samples)
    issue(details)


def issue(details: WarningDetails) -> None:
    if _silenced.get():
        return
    if place := _place.get():
        details = replace(
            details,
            keys=details.keys or place.keys,
            dataset=details.dataset or place.dataset,
            output=details.output or place.output,
        )
    warnings.warn(CodedWarning(details), stacklevel=_callers_level())


def _callers_level() -> int:
    """The stack level of the nearest code that is not adamkit's, whose line Python then shows."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _PASSED_OVER:
        frame, level = frame.f_back, level + 1
    return level
