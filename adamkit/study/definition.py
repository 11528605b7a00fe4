"""The top level of a study file."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from adam.datasets.declaration import DatasetEntry
from adam.errors import some
from adam.metadata import Codelist, Term
from adam.settings import Settings
from adamkit.study.inheritance import LeftOut
from adamkit.study.waivers import Waiver
from analysis.planned.core.population import AnalysisSet, Arm
from sdtm_maps import Source
from sdtm_maps.blinding import Blinding
from tlf.outputs.settings import OutputEntry, Report

FORMAT = 1
Value = str | float
Day = date


class About(Settings):
    """What every output says of the study."""

    id: str
    """The protocol number."""
    title: str
    sponsor: str = ""
    date: Day | None = None
    """The date written into files, in place of the day of the build, so that builds repeat."""


class Definition(Settings):
    """An adamkit study."""

    format: Literal[1]
    """The version of this file's format."""
    study: About
    arms: Annotated[list[Arm], Field(min_length=1)]
    analysis_sets: dict[str, AnalysisSet] = {}
    sources: dict[str, Source | None]
    """The domains, and any finished ADaM, to read. One that needs no setting has an empty entry."""
    dictionaries: dict[Literal["MedDRA", "WHODrug"], str] = {}
    """The version of each coding dictionary."""
    codelists: dict[str, list[Value] | dict[Value, str]] = {}
    """Permitted values in display order, as a list or with their decodes."""
    datasets: dict[str, DatasetEntry]
    """The datasets to derive. It may be left out if ADSL is given under `sources`."""
    blinding: Blinding = Blinding()
    report: Report = Report()
    outputs: list[OutputEntry] = []
    rulings: dict[str, str] = {}
    """For the reviewer's guide: each subject on which the plan is unclear, and how it is read."""
    left_out: list[LeftOut] = []
    """What the data do not allow, each part with its reason."""
    waivers: list[Waiver] = []
    """Conformance findings and warnings that are accepted, each with its reason."""

    @model_validator(mode="before")
    @classmethod
    def _derives_nothing_by_default(cls, stated: Any) -> Any:
        sources = stated.get("sources") if isinstance(stated, dict) else None
        if isinstance(sources, dict) and "ADSL" in sources and stated.get("datasets") is None:
            return {**stated, "datasets": {}}
        return stated

    @field_validator("sources", "datasets")
    @classmethod
    def _named_in_capitals(cls, entries: dict[str, Any]) -> dict[str, Any]:
        if others := [name for name in entries if name != name.strip().upper()]:
            raise ValueError(f"Write {some(others)} in capitals, here and wherever it is named.")
        return entries

    def all_codelists(self) -> dict[str, Codelist]:
        """The study's own, with ARM and ARMN made from its arms."""
        codes = [arm.code if arm.code is not None else n for n, arm in enumerate(self.arms, 1)]
        terms = {
            "ARM": [Term(arm.name) for arm in self.arms],
            "ARMN": [
                Term(float(code), arm.name) for code, arm in zip(codes, self.arms, strict=True)
            ],
        }
        for name, values in self.codelists.items():
            decodes = values if isinstance(values, dict) else dict.fromkeys(values, "")
            terms[name] = [Term(value, decode) for value, decode in decodes.items()]
        return {name: Codelist(name, tuple(listed)) for name, listed in terms.items()}
