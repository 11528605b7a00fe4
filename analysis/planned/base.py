"""What every analysis has, and how one is run with its fallbacks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

from pydantic import Field, model_validator

from adam.errors import DefinitionError, Problem, suggest
from adam.metadata import Dataset
from adam.results import Provenance, Result
from adam.settings import Names
from analysis.errors import FitError
from analysis.planned.classes import warn_of_spellings, with_noise_merged
from analysis.planned.findings import (
    Statistics,
)
from analysis.planned.hierarchy import FixedSequence
from analysis.planned.limits import warn_of_missing_limits
from analysis.planned.parameters import check_thresholds, check_values
from analysis.planned.population import Group, Population
from analysis.planned.records import Records, Selection, select_records


class Analysis(Selection):
    """The keys that all analyses share."""

    set: str | None = None
    """Another analysis set than the output's, as for the screened above the randomized."""
    by: Names = Field(default=[])
    """Repeat the analysis for each combination of these variables that occurs."""
    against: Names = Field(default=[])
    """Compare each arm with the first of these, the other arms with the second, and so on."""
    fixed_sequence: FixedSequence | None = None
    """In place of `against`: pairs of arms, tested in order until one is not significant."""

    optional_statistics: ClassVar[tuple[str, ...]] = ()
    """Statistics that some data do not lead to. A line that names one may then print nothing."""

    @model_validator(mode="after")
    def _compares(self) -> Self:
        if self.against and not self._makes_comparisons():
            raise ValueError("against names the reference arms of a test, but there is no test.")
        if self.fixed_sequence and (self.against or not self._makes_comparisons()):
            raise ValueError("fixed_sequence names the pairs of a test: give a test, not against.")
        return self

    def _makes_comparisons(self) -> bool:
        return True

    @property
    def variable(self) -> str:
        """The variable analysed."""
        raise NotImplementedError

    @property
    def selection(self) -> str | None:
        """The condition that the records behind the results meet."""
        return self.where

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
        raise NotImplementedError

    def notes(self, records: Records) -> list[str]:
        """Footnotes that the results cannot be read rightly without."""
        return []

    def compute(self, records: Records) -> Iterator[Statistics]:
        """Findings in the order of display."""
        raise NotImplementedError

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


@dataclass(frozen=True)
class Outcome:
    results: tuple[Result, ...]
    notes: tuple[str, ...]
    used: int
    """Which of the candidates gave the results."""
    records: Records = field(compare=False, repr=False)
    """Those that it selected."""


def run(
    candidates: Sequence[Analysis],
    population: Population,
    datasets: Mapping[str, Dataset],
    *,
    output: str,
    name: str,
    side_by_side: Sequence[str] = (),
) -> Outcome:
    """Run the first analysis; while one cannot be fitted, the next. The results say what failed."""
    failures: list[Problem] = []
    for number, analysis in enumerate(candidates):
        records = select_records(analysis, [*analysis.by, *analysis.reads()], population, datasets)
        records = replace(records, side_by_side=tuple(side_by_side))
        records = with_noise_merged(records, analysis.classes(records))
        try:
            findings = list(analysis.compute(records))
        except FitError as error:
            if not number:  # the subjects who are left out may be why it failed
                analysis.check_eventless(records)
            reason = " ".join(problem.cause for problem in error.problems)
            failures.append(Problem(f"The {analysis.describe()} could not be fitted. {reason}"))
            continue
        analysis.check(records)
        if not number:
            analysis.check_eventless(records)
        if failures:
            scope = " for every group" if analysis.by else ""
            shown = f"The planned fallback is shown{scope}: {analysis.describe()}."
            note = " ".join([*map(str, failures), shown])
            findings = [f._replace(warnings=(note, *f.warnings)) for f in findings]
        notes = analysis.notes(records)
        if analysis.fixed_sequence:
            findings = analysis.fixed_sequence.applied(findings)
            notes += [analysis.fixed_sequence.note] * any(f.reference for f in findings)
        where = analysis.selection or ""
        source = Provenance(
            output, name, analysis.dataset, population.name, where, analysis.variable
        )
        return Outcome(_results(findings, source), tuple(notes), number, records)
    remedy = "Declare a further fallback." if len(failures) > 1 else "Declare a fallback."
    raise FitError(*failures[:-1], replace(failures[-1], remedy=remedy))


def set_sizes(population: Population, output: str) -> tuple[Result, ...]:
    """The number of subjects in each group: the N of the column headings."""
    source = Provenance(output, f"{output}.0", population.adsl.name, population.name, "", "USUBJID")
    findings = [
        Statistics(
            {"N": len(population.members_of(group))},
            "Subjects in the analysis set",
            arm=group.level(population.treatment),
        )
        for group in population.groups
    ]
    return _results(findings, source)


def _results(findings: Iterable[Statistics], source: Provenance) -> tuple[Result, ...]:
    flat = ((f, name, value) for f in findings for name, value in f.values.items())
    return tuple(
        Result(
            f"{source.analysis}.{number}",
            source,
            statistic,
            float(value),
            found.method,
            found.arm,
            found.reference,
            found.levels,
            found.denominator,
            " ".join(dict.fromkeys(found.warnings)),
            found.test,
        )
        for number, (found, statistic, value) in enumerate(flat, 1)
    )
