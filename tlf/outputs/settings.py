"""The `report` and `outputs` sections of a study file."""

import re
from fnmatch import fnmatchcase
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator
from pydantic.json_schema import SkipJsonSchema

from adam.expression import Condition
from adam.formats import Formats, Lines
from adam.settings import ONE_OR_MORE, Names
from analysis.planned.core.base import ANALYSES, Analysis
from analysis.planned.core.population import Cohort
from analysis.planned.core.records import Selection
from tlf.layout.document import Page, Shade
from tlf.layout.listing import Column
from tlf.layout.pivot import Layout
from tlf.plots.core.canvas import PLOTS, Plot


def _number_as_text(given: object) -> object:
    if isinstance(given, float):
        raise ValueError(f'Put the number in quotes, "{given}", so that 14.10 is not read as 14.1.')
    text = str(given) if isinstance(given, int) and not isinstance(given, bool) else given
    if isinstance(text, str) and not re.fullmatch(r"[A-Za-z0-9]+([ .-][A-Za-z0-9]+)*", text):
        raise ValueError(f"{text!r} cannot name a file. Use letters and digits, parted by . or -.")
    return text


Number = Annotated[str, BeforeValidator(_number_as_text, json_schema_input_type=str | int)]


class Report(Page):
    """What all outputs have in common."""

    formats: Formats = Formats()
    """How numbers print."""
    dates: Literal["yyyy-mm-dd", "mm/dd/yyyy", "dd/mm/yyyy"] = "yyyy-mm-dd"
    """How listings print dates."""
    primary: Names = Field(default=[])
    """The outputs of the primary outcome measures, as ids or patterns such as t-14-3-*."""
    secondary: Names = Field(default=[])
    """Those of the secondary ones. define.xml and ARS call all others exploratory."""

    def purpose(self, output: str) -> str:
        for rank, patterns in (("primary", self.primary), ("secondary", self.secondary)):
            if any(fnmatchcase(output, pattern) for pattern in patterns):
                return rank
        return "exploratory"


class _Output(Cohort, Selection):
    title: str
    """The title, without the number."""
    subtitles: Names = Field(default=[])
    """Lines under the title, before that of the analysis set."""
    footnotes: Names = Field(default=[])
    """Notes under the output. The warnings of its analyses follow them."""
    footnotes_cover: Annotated[list[Literal["percentages"]], ONE_OR_MORE] = []
    """What the footnotes explain already, so that adamkit adds no note of its own on it."""
    footnotes_on: Literal["last_page", "every_page"] = "last_page"
    """Print the notes after the output, or at the foot of each of its pages."""
    font_size: float | None = Field(default=None, ge=7, le=12, multiple_of=0.5)
    """Points, in place of the report's."""

    kind: ClassVar[str]

    @model_validator(mode="after")
    def _has_its_footnotes(self) -> Self:
        if self.footnotes_cover and not self.footnotes:
            raise ValueError("footnotes_cover says what the footnotes explain, but there is none.")
        return self

    @property
    def runs_own_code(self) -> bool:
        """Whether it has an analysis or a plot that a user wrote."""
        return False

    @property
    def name(self) -> str:
        """Such as Table 14-2.01."""
        return f"{self.kind.capitalize()} {getattr(self, self.kind)}"

    @property
    def id(self) -> str:
        """Such as t-14-2-01: the stem of its file, and the start of its results' ids."""
        return (
            f"{self.kind[0]}-{getattr(self, self.kind)}".lower().replace(" ", "-").replace(".", "-")
        )


class Part(Layout):
    """One of several tables in an output, all drawn from the same analyses."""

    title: str = ""
    """Printed above it."""
    show: Lines = Field(min_length=1)
    """Its lines, in place of those of the analyses."""
    beside: Lines = Field(default={})
    """Its columns at the right."""


class Analysed(_Output, Layout):
    analyses: list[Annotated[Analysis, ANALYSES]] = Field(min_length=1)
    """What is computed, in the order of the rows."""
    parts: list[Part] = Field(default=[])
    """Several tables in place of one, such as a model's tests and then its LS means."""
    false_discovery_rate: bool = False
    """Add adjusted_p: every p of the output, adjusted by Benjamini and Hochberg's method."""
    same_test: bool = False
    """If one summary with `if_skewed` is skewed in any of its groups, all take that test."""
    formats: Formats = Formats()
    """How its numbers print."""
    reason: Literal["protocol", "plan", "data", "regulator"] = "plan"
    """What called for it, for define.xml and ARS."""

    @property
    def runs_own_code(self) -> bool:
        return any(each.is_own for item in self.analyses for each in item.with_fallbacks())


class Table(Analysed):
    """A table of results."""

    kind = "table"
    table: Number
    """Its number in the plan."""


class Figure(Analysed):
    """A plot of results, above a table of the lines that its analyses show."""

    kind = "figure"
    figure: Number
    """Its number in the plan."""
    plot: Annotated[Plot, PLOTS]
    """What is drawn."""

    @property
    def runs_own_code(self) -> bool:
        return super().runs_own_code or not PLOTS.is_ours(type(self.plot))


class ListingColumn(Column):
    __doc__ = Column.__doc__
    where: Condition | None = None
    """Print the values of the row's records that meet this condition, such as one parameter's."""
    shade: dict[Shade, Condition] = {}
    """Colours, each for the cells that print a record which meets its condition. The last wins."""


class _Listed(Selection):
    columns: list[ListingColumn] = []
    """The columns, from the left."""
    rows: Names = []
    """A row for each combination of these variables, and not for each record."""
    sort: Names = Field(default=["USUBJID"])
    """The order of the records. `rows` and then the dataset's keys break ties."""
    pages: Names = Field(default=[])
    """Start a page, under a heading, for each combination of these variables."""
    every_subject: bool = False
    """Add a row for each subject of the set who has no record, with the variables of ADSL."""
    shade: dict[Shade, Condition] = {}
    """As for a column, but in every column."""


class ListingPart(_Listed):
    """One of several tables in a listing. It takes the keys that it leaves out from the listing."""

    title: str = ""
    """Printed above it."""
    columns: list[ListingColumn] = Field(min_length=1)
    """Its columns, after those of the listing."""


class Listing(_Output, _Listed):
    """A listing of records."""

    kind = "listing"
    listing: Number
    """Its number in the plan."""
    parts: list[ListingPart] = []
    """Several tables in place of one, each starting with the listing's own columns."""

    # A listing has no columns of arms, so these are no keys of it.
    pooled: ClassVar[dict[str, list[str]]] = {}  # type: ignore[misc]
    total: ClassVar[Literal[False]] = False  # type: ignore[misc]
    totals_first: ClassVar[bool] = False  # type: ignore[misc]

    @model_validator(mode="after")
    def _has_columns(self) -> Self:
        if not self.columns and not self.parts:
            raise ValueError("A listing needs columns, or parts that have them.")
        return self

    def tables(self) -> list[ListingPart]:
        """Each part with all its keys; without parts, the listing as one."""
        shared = {name: getattr(self, name) for name in _Listed.model_fields}
        return [
            part.model_copy(
                update={k: v for k, v in shared.items() if k not in part.model_fields_set}
                | {"columns": [*self.columns, *part.columns], "where": part.inside(self).where}
                | {"order": self.order | part.order}
            )
            for part in self.parts
        ] or [ListingPart(**shared)]


class ListedTable(Listing):
    """A listing that the plan numbers among its tables."""

    kind = "table"
    table: Number
    """Its number in the plan."""
    listing: SkipJsonSchema[Literal[""]] = ""


def _kind(given: Any) -> str | None:
    if isinstance(given, ListedTable) or (
        isinstance(given, dict) and given.keys() >= {"table", "columns"} and "analyses" not in given
    ):
        return "<listed>"
    if isinstance(given, dict):
        return next((f"<{key}>" for key in ("table", "listing", "figure") if key in given), None)
    return f"<{given.kind}>" if isinstance(given, _Output) else None


def _has_kind(given: Any) -> Any:
    if not _kind(given):
        raise ValueError("An output starts with table, listing or figure, and its number.")
    return given


OutputEntry = Annotated[
    Annotated[Table, Tag("<table>")]
    | Annotated[Listing, Tag("<listing>")]
    | Annotated[ListedTable, Tag("<listed>")]
    | Annotated[Figure, Tag("<figure>")],
    Discriminator(_kind),
    BeforeValidator(_has_kind),
]
