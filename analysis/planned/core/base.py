"""What every analysis has: its keys, its usual lines, and the hooks that a kind may override."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from adam.errors import DefinitionError, Problem, suggest
from adam.formats import (
    Decimals,
    Formats,
    Lines,
    check_decimals,
    check_template,
    declare_statistics,
    statistics_in,
)
from adam.kinds import Kind, Kinds
from adam.settings import Names
from analysis.planned.checks.classes import warn_of_spellings
from analysis.planned.checks.limits import warn_of_missing_limits
from analysis.planned.checks.parameters import check_thresholds, check_values
from analysis.planned.core.hierarchy import FixedSequence
from analysis.planned.core.population import ARM, Group
from analysis.planned.core.records import Records, Selection, require_one_each
from analysis.planned.core.statistics import Statistics
from analysis.planned.core.subsets import Subset

ANALYSES: Kinds["Analysis"] = Kinds("analysis", "analysis.planned", lambda: Analysis)


class Analysis(Selection, Kind):
    """A kind of analysis. The fields of a subclass are its keys in a study file.

    class Range(Analysis):
        of: str
        default_lines = {"Range": "{range}"}

        def compute(self, records):
            for arm in self.each_arm(records):
                used = arm.filled(self.of)
                values = used.data[self.of]
                yield used.statistics({"range": values.max() - values.min()}, "Range")
    """

    set: str | None = None
    """Another analysis set than the output's, as for the screened above the randomized."""
    by: Names = Field(default=[])
    """Repeat the analysis for each combination of these variables that occurs."""
    against: Names = Field(default=[])
    """Compare each arm with the first of these, the other arms with the second, and so on."""
    fixed_sequence: FixedSequence | None = None
    """In place of `against`: pairs of arms, tested in order until one is not significant."""
    label: str | None = None
    """The heading of its rows. For `summary` and `counts`, by default the variable's label."""
    under: str = ""
    """A heading above the label, shared by the analyses that name it."""
    show: Lines | None = None
    """The lines, each a label and a template, such as Mean (SD): "{mean} ({sd})"."""
    beside: Lines | None = None
    """Columns at the right for tests and comparisons. By default, the p-value of a `test`."""
    labels: dict[str, str] = {}
    """What to print in place of the labels of some visits, categories or terms."""
    hide_zeros: bool = False
    """Leave out the rows in which every count is zero."""
    only: dict[str, Names] = {}
    """Keep the results at these labels, such as `{AVISIT: Week 8}`, or of these `arm` names."""
    formats: Formats = Formats()
    """How its numbers print."""
    fallback: "list[Annotated[Analysis, ANALYSES]]" = Field(default=[])
    """What to run in turn if it cannot be fitted. Each takes the keys that it leaves out."""

    DISPLAY_KEYS: ClassVar[frozenset[str]] = frozenset(
        ("label", "under", "show", "beside", "labels", "hide_zeros", "only", "formats", "fallback")
    )
    """The keys that change no statistic of the analysis itself."""
    title: ClassVar[str] = ""
    """What define.xml calls it. By default, its key in words."""
    default_lines: ClassVar[dict[str, str]] = {}
    """What `show` is unless a study gives it. In a label, 95% stands for the level of `alpha`."""
    decimals: ClassVar[Decimals] = {}
    """Those of its own statistics, unless `formats` gives others. Otherwise they are 3."""
    optional_statistics: ClassVar[tuple[str, ...]] = ()
    """Statistics that some data do not lead to. A line that names one may then print nothing."""
    named_after_variable: ClassVar[bool] = False
    """Its rows are headed by its variable's label, unless it has a `label`."""
    is_model: ClassVar[bool] = False
    """It is, or stands in for, a model, even if it gives no test or limits."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "title" not in vars(cls):
            cls.title = cls.key.replace("_", " ").capitalize()
        templates = [check_template(each) for each in cls.default_lines.values()]
        check_decimals(cls.decimals)
        declare_statistics([*cls.decimals, *(n for each in templates for n in statistics_in(each))])

    @model_validator(mode="before")
    @classmethod
    def _complete_fallbacks(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not isinstance(given.get("fallback"), list):
            return given
        return given | {"fallback": [cls._completed(each, given) for each in given["fallback"]]}

    @classmethod
    def _completed(cls, fallback: Any, given: dict[str, Any]) -> Any:
        """A fallback with the keys that it leaves out, and that its kind has."""
        if not isinstance(fallback, dict) or len(fallback) != 1:
            return fallback
        ((key, changes),) = fallback.items()
        if key not in ANALYSES.known or not isinstance(changes, dict):
            return fallback
        own = {"fallback"} if key == cls.key else {"fallback", "show", "beside"}
        keys = ANALYSES.known[key].model_fields.keys() - own
        return {key: {k: v for k, v in given.items() if k in keys} | changes}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.against and not self._makes_comparisons():
            raise ValueError("against names the reference arms of a test, but there is no test.")
        if self.fixed_sequence and (self.against or not self._makes_comparisons()):
            raise ValueError("fixed_sequence names the pairs of a test: give a test, not against.")
        if len({each.set for each in self.with_fallbacks()}) > 1:
            raise ValueError("A fallback takes the set of its analysis, and cannot name another.")
        return self

    def _makes_comparisons(self) -> bool:
        return True

    @property
    def is_own(self) -> bool:
        """Whether a user wrote it."""
        return not ANALYSES.is_ours(type(self))

    def with_fallbacks(self) -> list["Analysis"]:
        """The analysis, and then its fallbacks."""
        return [self, *(each for other in self.fallback for each in other.with_fallbacks())]

    def at_cutoff(self) -> Self:
        """The analysis as it is run on data that are cut off."""
        return self

    def lines(self) -> Lines:
        if self.show is not None:
            return self.show
        level = f"{100 - 100 * getattr(self, 'alpha', 0.05):g}%"
        return {label.replace("95%", level): line for label, line in self._usual_lines().items()}

    def _usual_lines(self) -> Lines:
        return self.default_lines

    def side_lines(self) -> Lines:
        if self.beside is not None:
            return self.beside
        shown = any("p" in statistics_in(line) for line in self.lines().values())
        return {"p-value": "{p}"} if getattr(self, "test", None) and not shown else {}

    @property
    def inner_dimensions(self) -> list[str]:
        """Those whose levels must be the same in `by` groups that are shown side by side."""
        return []

    @property
    def variable(self) -> str:
        """The variable analysed. By default that of `of`, if the analysis has such a key."""
        return of if isinstance(of := getattr(self, "of", None), str) else "USUBJID"

    @property
    def selection(self) -> str | None:
        """The condition that the records behind the results meet."""
        return self.where

    def subject_reads(self) -> list[str]:
        """The variables of ADSL that it reads of the set's subjects, beyond those of `by`."""
        return []

    def reads(self) -> list[str]:
        """The variables needed, beyond those of `by` and `where`."""
        return [self.variable]

    def classes(self, records: Records) -> list[str]:
        """The variables whose values make rows, groups or the levels of a model."""
        return list(self.by)

    @property
    def conditions(self) -> list[str]:
        """Those that it applies to the selected records."""
        return []

    def check(self, records: Records) -> None:
        """Warn of what may make the results wrong, or stop if they cannot be right."""
        warn_of_spellings(records, self.classes(records))
        apart = self._parted_by(records)
        check_values(records, self.variable.split(", "), apart)
        check_thresholds(records, self.conditions, apart)
        for condition in self.conditions:
            warn_of_missing_limits(records.data, condition)

    def check_eventless(self, records: Records) -> None:
        """Warn if the subjects who have no value seem to be those who had no event."""

    def percent_base(self, records: Records) -> str:
        """What its percentages are of, if that may be less than the set and no note says so."""
        return "the subjects analysed"

    def _parted_by(self, records: Records) -> list[str]:
        """The variables whose groups never share a statistic."""
        return list(self.by)

    def describe(self) -> str:
        """A few words that name the analysis when it stands in for another."""
        return self.title[0].lower() + self.title[1:]

    def documentation(self) -> list[str]:
        """Sentences on its settings, for define.xml."""
        if not self.is_own:
            return []
        about = " ".join((type(self).__doc__ or "").split())
        return [f"Computed by {type(self).__name__}, in the study's own program. {about}".strip()]

    def notes(self, records: Records) -> list[str]:
        """Footnotes that the results cannot be read rightly without."""
        return []

    @abstractmethod
    def compute(self, records: Records) -> Iterable[Statistics]:
        """Its statistics, in the order of display."""

    def each_group(self, records: Records, *, repeated: bool = False) -> Iterator[Subset]:
        """The records of each `by` group, with all arms together.

        Two records of a subject under one arm are an error, unless they may be `repeated`.
        """
        for group in records.groups(self.by):
            if not repeated:
                require_one_each(group.data, [ARM] if records.population.is_crossover else [])
            yield group

    def each_arm(self, records: Records, *, repeated: bool = False) -> Iterator[Subset]:
        """The records of each `by` group in each column: the arms, pooled arms and the total."""
        for part in records.groups(self.by):
            for arm in map(part.of, records.population.groups):
                if not repeated:
                    require_one_each(arm.data)
                yield arm

    def each_pair(self, records: Records, *, repeated: bool = False) -> Iterator[Subset]:
        """The records of each `by` group in each arm and its reference, by default the first."""
        pairs = self.pairs(records, default_to_first=True)
        if not repeated:
            records.require_independent_arms()
        for group in self.each_group(records, repeated=repeated):
            yield from map(group.of_arms, pairs)

    def pairs(self, records: Records, default_to_first: bool = False) -> list[tuple[Group, Group]]:
        """Each arm to compare, with its reference."""
        if self.fixed_sequence:
            return self.fixed_sequence.pairs(records.population.arms)
        left = {arm.name: arm for arm in records.population.arms}
        pairs = []
        for name in self.against or list(left)[:default_to_first]:
            if name not in left:
                cause = f"against names {name}, which is not an arm left to compare with."
                raise DefinitionError(Problem(cause, remedy=suggest(name, left)))
            reference = left.pop(name)
            pairs += [(arm, reference) for arm in left.values()]
        return pairs
