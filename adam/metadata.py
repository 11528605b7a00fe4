"""What is known of a dataset. Schemas, XPT headers and define.xml are all made from this."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import pandas as pd

VariableType = Literal["text", "integer", "float", "date", "datetime", "time"]
Origin = Literal["Predecessor", "Derived", "Assigned"]
DatasetClass = Literal["ADSL", "BDS", "TTE", "OCCDS", "AE", "OTHER"]

SIMULATED_FLAG = "SIMFL"
"""Y on every simulated record. A variable, unlike a header, survives any file conversion."""
DAY_ORIGIN = "DAYSFROM"
"""Where a dataset has this variable, its dates are counts of days since the event that it names."""


@dataclass(frozen=True)
class Term:
    """A permitted value and, for a code, what it stands for."""

    value: str | float
    decode: str = ""


@dataclass(frozen=True)
class Codelist:
    """The permitted values of a variable, in display order, or the dictionary that has them."""

    name: str
    terms: tuple[Term, ...] = ()
    dictionary: str = ""
    version: str = ""

    @property
    def values(self) -> list[str | float]:
        return [term.value for term in self.terms]


@dataclass(frozen=True)
class Rule:
    """How a variable is derived on some of the records."""

    where: str
    """A condition, in the language of study files."""
    method: str
    sources: tuple[str, ...] = ()
    codelist: Codelist | None = None


@dataclass(frozen=True)
class Variable:
    """A column's metadata."""

    name: str
    label: str = ""
    type: VariableType = "text"
    format: str = ""
    """A SAS display format such as `8.2`. Blank takes the default of the type."""
    length: int | None = None
    """Bytes of a text value. None takes the longest value."""
    codelist: Codelist | None = None
    mandatory: bool = False
    """Filled on every record."""
    origin: Origin | None = None
    sources: tuple[str, ...] = ()
    """What it is made from, as DATASET.VARIABLE. A Predecessor has exactly one."""
    method: str = ""
    """The rule with the study's settings, a line for each step that wrote the variable."""
    comment: str = ""
    rules: tuple[Rule, ...] = ()
    """`method` divided among sets of records that do not overlap, if it differs between them."""

    @property
    def display_format(self) -> str:
        defaults = {"date": "DATE9.", "datetime": "DATETIME20.", "time": "TIME8."}
        return self.format or defaults.get(self.type, "")


SIMULATED_VARIABLE = Variable(SIMULATED_FLAG, "Simulated Data Flag")


@dataclass(frozen=True, eq=False)
class Dataset:
    """Records with their metadata. `variables` follows the columns of `data`, in order."""

    name: str
    data: pd.DataFrame
    variables: Mapping[str, Variable]
    label: str = ""
    keys: tuple[str, ...] = ()
    kind: DatasetClass | None = None
    structure: str = ""
    """In words: one record per subject, parameter and visit."""
    comment: str = ""
    """Which source records it holds, and which records were added."""
    given_file: str = ""
    """For finished ADaM that a study takes as it is, the name of its file beside define.xml."""


@dataclass(frozen=True)
class StudyInfo:
    """What every output says of the study."""

    id: str
    title: str
    sponsor: str = ""
    simulated: bool = False


def is_simulated(dataset: Dataset) -> bool:
    return SIMULATED_FLAG in dataset.data and bool((dataset.data[SIMULATED_FLAG] == "Y").any())
