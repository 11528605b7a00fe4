"""One domain's entry under `sources` in a study file."""

import re
from collections import Counter
from pathlib import PureWindowsPath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from adam.errors import DefinitionError
from adam.expression import Condition
from adam.io.reading import Options
from adam.metadata import VariableType
from adam.settings import Settings

Name = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, min_length=1)]
DateStyle = Literal["day-first", "month-first", "excel"]
FutureDates = Literal["keep", "missing"]
_PART = r"\{([A-Z][A-Z0-9_]*)\}"


class Calendar(Settings):
    """A file with a row for each interview and a column for each day, as REDCap exports it."""

    columns: str
    """Their names, with {day} for the day's number and {NAME} for a part that becomes a variable:
    alc_{SUSCAT}_drinks_d{day}."""
    values: Name = "SUDOSE"
    """The variable that takes the cells. `recode` can then turn missing codes into null."""
    anchor: Name = "SUDTC"
    """The date from which days are counted."""
    day_one: int
    """Day 1 less the anchor: -1 if it is the day before."""
    runs: Literal["backward", "forward"]
    """Whether day 2 is before or after day 1."""
    date: Name = "SUSTDTC"
    """The variable that takes each day's date."""

    @field_validator("columns")
    @classmethod
    def _has_day(cls, columns: str) -> str:
        parts = re.findall(_PART, columns.upper())
        if "DAY" not in parts:
            raise ValueError("Put {day} where the names have the day's number")
        _refuse_repeats(parts)
        return columns

    @property
    def pattern(self) -> re.Pattern[str]:
        pieces = re.split(_PART, self.columns.upper())
        return re.compile(
            "".join(
                f"(?P<{piece}>{'[0-9]{1,4}' if piece == 'DAY' else '.+?'})"
                if index % 2
                else re.escape(piece)
                for index, piece in enumerate(pieces)
            )
        )


class Source(Settings):
    """Where a domain is and how it becomes SDTM. A conformant file needs no setting.

    Variables are named in any letter case and, except in `rename`, by their new names.
    """

    file: str | None = None
    """The file within the data folder, if it is not named after the domain. Without an
    extension, any format is taken."""
    sheet: str | None = None
    """The worksheet, if a workbook has several and none is named after the file."""
    header_row: int | None = Field(default=None, ge=1)
    """The row with the column names in CSV or Excel. By default, the first that fills over half
    of the table's width."""
    encoding: str | None = None
    """The encoding of the text, such as windows-1252. By default UTF-8 or, with a warning,
    Windows-1252."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of numbers held as text, where the values do not show it."""
    missing: tuple[str, ...] = ()
    """Texts that mean missing in every column, such as NA in a file written by R."""
    rename: dict[Name, Name | Annotated[tuple[Name, ...], Field(min_length=1)]] = Field(
        default_factory=dict
    )
    """The file's column names, each with its SDTM name. A list of names makes a copy for each."""
    constants: dict[Name, str | float] = Field(default_factory=dict)
    """Variables that the file lacks, each with its value on every row, such as STUDYID."""
    where: Condition | None = None
    """The rows that belong to this domain, where a file holds several. It sees the new names and
    the file's own values, which in CSV and Excel are text."""
    days_since: Annotated[str, Field(min_length=1, max_length=40)] | None = None
    """The --DTC variables hold whole days since this event, such as consent, and not dates."""
    number_by: tuple[Name, ...] | None = None
    """Make --SEQ, numbering each subject's rows in the order of these variables."""
    calendar: Calendar | None = None
    """Make a record, with its date and --SEQ, of each cell of a wide calendar."""
    recode: dict[Name, dict[str | float, str | float | None]] = Field(default_factory=dict)
    """For each variable, the file's values with what they become. Null makes a value missing,
    and the key "" stands for a missing value."""
    unlisted: Literal["error", "keep"] = "error"
    """What becomes of a value that its variable's `recode` does not list."""
    dates: DateStyle | dict[Name, DateStyle] | None = None
    """How to read 03/04/2021 (day-first, month-first) or the day number 44289 (excel), for all
    dates or by variable. Spellings that cannot be misread, such as 03APR2021, need no setting."""
    future_dates: FutureDates | dict[Name, FutureDates] | None = None
    """What a build does with a date after `study.date`, for all dates or by variable: keep it, or
    make it missing. By default it is kept, with a warning."""
    types: dict[Name, VariableType] = Field(default_factory=dict)
    """Types that differ from the default: SDTM's for its variables, else the file's, which in
    CSV and Excel is text."""
    labels: dict[Name, str] = Field(default_factory=dict)
    """Labels of variables, in place of the file's."""
    duplicates: Literal["error", "drop"] = "error"
    """What becomes of a row that equals an earlier one in every column. Drops are logged."""
    keys: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    """The variables that identify a row. By default the domain's own: for most, USUBJID and
    --SEQ."""
    required: tuple[Name, ...] = ()
    """Variables that must exist, besides the identifiers and the keys."""
    optional: tuple[Name, ...] = ()
    """Variables that are added, empty, if the data lack them: a qualifier that no record has."""
    supplemental: bool | str = False
    """Whether to merge the SUPP-- dataset, with a variable for each QNAM; or that dataset's file,
    if it has another name."""

    @field_validator(
        "rename", "constants", "recode", "dates", "future_dates", "types", "labels", mode="before"
    )
    @classmethod
    def _named_once(cls, setting: Any) -> Any:
        if isinstance(setting, dict):
            _refuse_repeats([str(name).strip().upper() for name in setting])
        return setting

    @field_validator("keys")
    @classmethod
    def _distinct(cls, keys: tuple[str, ...] | None) -> tuple[str, ...] | None:
        _refuse_repeats(list(keys or ()))
        return keys

    @field_validator("file", "supplemental")
    @classmethod
    def _inside_folder(cls, name: str | bool | None) -> str | bool | None:
        if isinstance(name, str):
            path = PureWindowsPath(name.strip())
            if path.anchor or ".." in path.parts or not path.parts:
                raise ValueError("Name a file inside the data folder, by its path from there")
        return name

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            return Options(encoding).encoding
        except DefinitionError as error:
            raise ValueError(str(error)) from None

    @model_validator(mode="after")
    def _calendar_stands_alone(self) -> Self:
        if self.calendar and self.number_by is not None:
            raise ValueError("A calendar numbers its records itself. Remove `number_by`")
        return self

    @model_validator(mode="after")
    def _iso_dates_stay_text(self) -> Self:
        for name, kind in self.types.items():
            if name.endswith("DTC") and kind != "text":
                raise ValueError(f"{name} stays ISO 8601 text. Derive a date from it instead")
        return self


def _refuse_repeats(names: list[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{', '.join(repeated)} is given twice")
