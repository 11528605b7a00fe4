"""A finished table, listing or figure, as a program or a notebook has it."""

import os
from pathlib import Path

import pandas as pd

from adam.errors import DefinitionError, Problem
from adam.results import as_table
from tlf.layout.html import document_html
from tlf.layout.text import document_text
from tlf.outputs.making import Context, MadeOutput, write_document


class Output:
    """A table, listing or figure. A notebook shows it, and `print` gives it as text."""

    def __init__(self, made: MadeOutput, context: Context) -> None:
        # Without what ran, which holds the records.
        self._statistics, self._document, self._context = made.statistics, made.document, context

    @property
    def results(self) -> pd.DataFrame:
        """Every statistic, unrounded, with the columns of results.csv. A listing has none."""
        return as_table(self._statistics, self._context.study.simulated)

    def to_docx(self, path: str | os.PathLike[str]) -> Path:
        """Write it as a Word file, the same as a build would, and give the path."""
        target = Path(path)
        if target.suffix.lower() != ".docx":
            raise DefinitionError(Problem("A Word file's name ends in .docx.", str(target)))
        # Renamed once whole, so that a failure leaves an earlier file as it was.
        unfinished = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            write_document(self._document, self._context, unfinished)
            unfinished.replace(target)
        finally:
            unfinished.unlink(missing_ok=True)
        return target

    def _repr_html_(self) -> str:
        return document_html(self._document, self._context.study.simulated)

    def __repr__(self) -> str:
        return document_text(self._document, self._context.study.simulated)
