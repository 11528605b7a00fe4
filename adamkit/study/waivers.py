"""Findings that are accepted, each with its reason."""

import json
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from adam.errors import DefinitionError, Problem, suggest
from adam.schema.findings import Finding, catalogue
from adam.settings import Names, Settings, explain
from adam.warning import CODES, WarningDetails
from adamkit.study.documents import locate, read_document, without_places

WAIVER_FILE = "waivers.yaml"


class Waiver(Settings):
    """Accepts the findings of one check, or the warnings of one code. They are still reported."""

    check: str
    """The check's id, such as 13, or the warning's code, such as no-visit."""
    dataset: str = "*"
    """A name, in which * stands for any letters."""
    output: str = "*"
    """Only warnings on this output, such as t-14*."""
    values: Names = []
    """Only warnings about these values, such as DEATH. By default, any."""
    variables: Names = []
    """Only findings on one of these, such as `*DT`. By default, any."""
    at_most: Annotated[int, Field(ge=1)] | None = None
    """A finding on more records than this is not waived."""
    reason: str
    """Why the finding is acceptable. It goes into the reviewer's guide."""

    @field_validator("check")
    @classmethod
    def _known(cls, check: str) -> str:
        if check not in catalogue() and check not in CODES:
            named = ", ".join(each for each in catalogue() if not each.isdigit())
            raise ValueError(
                f"There is no check {check}. Use 1 to 72, or {named}, or the code of a warning. "
                + suggest(check, CODES)
            )
        return check

    @field_validator("reason")
    @classmethod
    def _given(cls, reason: str) -> str:
        if not any(map(str.isalpha, reason)):
            raise ValueError("A waiver needs a reason, in words.")
        return " ".join(reason.split())

    @model_validator(mode="after")
    def _narrowed_as_its_kind_allows(self) -> Self:
        if not self.is_for_warnings and (self.output != "*" or self.values):
            raise ValueError(
                "`output` and `values` narrow the waiver of a warning, not of a check."
            )
        return self

    @property
    def is_for_warnings(self) -> bool:
        return self.check in CODES

    def covers(self, finding: Finding) -> bool:
        return finding.severity != "unchecked" and self._matches(
            finding.check, finding.dataset, finding.variables, finding.count
        )

    def accepts(self, warning: WarningDetails) -> bool:
        listed = bool(warning.values) and set(warning.values) <= set(self.values)
        return (
            self._matches(warning.code, warning.dataset, warning.variables, warning.count)
            and fnmatchcase(warning.output, self.output.lower())
            and (listed or not self.values)
        )

    def _matches(self, check: str, dataset: str, variables: Sequence[str], count: int) -> bool:
        named = (
            fnmatchcase(name.upper(), pattern.upper())
            for name in variables
            for pattern in self.variables
        )
        return (
            check == self.check
            and fnmatchcase(dataset, self.dataset.upper())
            and (not self.variables or any(named))
            and count <= (self.at_most or count)
        )

    @property
    def scope(self) -> str:
        what = self.check if self.is_for_warnings else f"check {self.check}"
        parts = [what, self.dataset, self.output, *self.variables, *self.values]
        return ", ".join(part for part in parts if part != "*")


class _File(Settings):
    waivers: list[Waiver]


def read_waivers(path: Path) -> list[Waiver]:
    document = read_document(path, str(path))
    try:
        return _File.model_validate(without_places(document)).waivers
    except ValidationError as error:
        faults = explain(error, _File)
    raise DefinitionError(*(Problem(cause, locate(document, keys)) for keys, cause in faults))


def write_waivers(waivers: Sequence[Waiver], path: Path) -> None:
    lines = ["waivers:"]
    for waiver in waivers:
        for index, (key, value) in enumerate(waiver.model_dump(exclude_defaults=True).items()):
            lines.append(
                f"  {' ' if index else '-'} {key}: {json.dumps(value, ensure_ascii=False)}"
            )
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
