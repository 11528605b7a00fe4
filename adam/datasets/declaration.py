"""A dataset's entry in a study file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from adam.derive.arguments import Names
from adam.derive.calling import StepKeys
from adam.expression import Condition
from adam.metadata import DatasetClass, VariableType
from adam.settings import Settings


class StepEntry(StepKeys):
    """One step, as `add_x: {arguments}`, and beside it what holds for any step."""

    model_config = ConfigDict(extra="allow")

    codelist: str | None = None
    """The codelist of the step's variable."""
    note: str | None = None
    """Added to the method in define.xml: the plan's section, or a ruling on its text."""

    @property
    def calls(self) -> dict[str, Any]:
        return self.model_extra or {}


class VariableEntry(Settings):
    """Metadata that replace what the steps, the source and the standard give."""

    label: str | None = None
    type: VariableType | None = None
    format: str | None = None
    """A SAS display format, such as `8.2`."""
    length: Annotated[int, Field(ge=1, le=200)] | None = None
    """Bytes of text. By default, the longest value in the study."""
    codelist: str | None = None
    mandatory: bool | None = None
    """It is an error if a record has no value."""
    comment: str | None = None
    """Shown in define.xml."""


class DatasetEntry(Settings):
    """One ADaM dataset."""

    label: str | None = None
    """Required, except for ADSL, ADAE and ADTTE."""
    kind: DatasetClass | None = None
    """The structure whose rules it must meet. By default BDS, or as ADSL, ADAE or ADTTE imply."""
    source: str | None = None
    """The domain or dataset whose records it starts from. With none, steps add the records."""
    where: Condition | None = None
    """Which records of the source it takes."""
    adsl: list[str | dict[str, str]] = []
    """ADSL variables to put on every record. `TRTA: TRT01A` takes one under a new name."""
    keep: Names = ()
    """Source variables to keep. Steps can read them all; those required are always kept."""
    steps: list[StepEntry] = []
    keys: Names = ()
    """The variables that identify a record and sort the file. Required, except as for `label`."""
    structure: str | None = None
    """In words, for define.xml. By default it is made from the keys."""
    variables: dict[str, VariableEntry] = {}

    @property
    def from_adsl(self) -> Mapping[str, str]:
        """The name here, and the name in ADSL."""
        renames = [{each: each} if isinstance(each, str) else each for each in self.adsl]
        return {new: old for rename in renames for new, old in rename.items()}


@dataclass(frozen=True)
class Defaults:
    label: str
    kind: DatasetClass
    keys: tuple[str, ...]


_DEFAULTS = {
    "ADSL": Defaults("Subject-Level Analysis Dataset", "ADSL", ("USUBJID",)),
    "ADAE": Defaults("Adverse Events Analysis Dataset", "AE", ("USUBJID", "AESEQ")),
    "ADTTE": Defaults("Time-to-Event Analysis Dataset", "TTE", ("USUBJID", "PARAMCD")),
}


def with_defaults(name: str, entry: DatasetEntry) -> DatasetEntry:
    usual = _DEFAULTS.get(name, Defaults("", "BDS", ()))
    return entry.model_copy(
        update={
            "label": entry.label or usual.label,
            "kind": entry.kind or usual.kind,
            "keys": tuple(entry.keys) or usual.keys,
        }
    )
