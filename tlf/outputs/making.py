"""Runs an output's analyses, hands the results to the layouts, and writes the files."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from pathlib import Path

import pandas as pd

from adam.dates.cutoff import cutoff_day
from adam.errors import AdamkitError, DefinitionError, Problem, collecting, some, suggest
from adam.formats import statistics_in
from adam.metadata import Dataset, StudyInfo
from adam.results import Result, as_table
from adam.warning import concerning
from analysis.planned.core.base import Analysis
from analysis.planned.core.population import AnalysisSet, Arm, Cohort, Population
from analysis.planned.core.records import Selection, is_too_early, select_records
from analysis.planned.core.running import Outcome, run, set_sizes
from analysis.planned.not_fitted import NotFitted
from analysis.planned.summary import Summary
from tlf.layout.document import Document, Grid, Picture
from tlf.layout.pivot import Block, Layout, arrange
from tlf.outputs.families import only, with_false_discovery_rate
from tlf.outputs.headings import notes_on_headings, notes_on_percentages
from tlf.outputs.listings import listing_tables
from tlf.outputs.names import check_order_names, warn_of_slips, warn_of_unused_names
from tlf.outputs.runs import CompletedAnalysis
from tlf.outputs.settings import Analysed, Figure, Listing, OutputEntry, Report
from tlf.plots.core.canvas import NothingToPlotError
from tlf.word import write_word

NO_RECORDS = "No records meet the conditions of this output."
NOT_DRAWN = "The figure is not drawn, as the data so far do not give the statistics that it shows."
WORDING: dict[str, object] = {
    "title": "",
    "subtitles": [],
    "footnotes": [],
    "footnotes_cover": [],
    "footnotes_on": "last_page",
    "font_size": None,
}
"""The keys that its analyses never see, so that an edit to these needs no model fitted again."""
_Body = list[Grid | Picture | str]


@dataclass(frozen=True)
class Context:
    """What a study gives each of its outputs."""

    study: StudyInfo
    arms: Sequence[Arm]
    analysis_sets: Mapping[str, AnalysisSet]
    report: Report
    datasets: Mapping[str, Dataset]
    created: datetime
    cutoff: date | None = None
    """For a worker that is not forked, and so does not know the build's."""
    populations: dict[str, Population] = field(default_factory=dict, repr=False)
    """Those found so far, as most outputs share theirs."""


@dataclass(frozen=True)
class Body:
    """What the data decide of an output."""

    items: tuple[Grid | Picture | str, ...]
    notes: tuple[str, ...]
    percentage_notes: tuple[str, ...] = ()
    """Printed unless the study's own footnotes say what the percentages are of."""


@dataclass(frozen=True)
class MadeOutput:
    statistics: Sequence[Result]
    body: Body
    document: Document
    sizes: Outcome | None
    """The numbers of subjects that head its columns. A listing has none."""
    ran: Sequence[CompletedAnalysis]

    @property
    def results(self) -> pd.DataFrame:
        return as_table(self.statistics)


def check_output(
    output: OutputEntry,
    arms: Sequence[Arm],
    analysis_sets: Mapping[str, AnalysisSet],
    datasets: Iterable[str],
    earlier: Iterable[OutputEntry] = (),
) -> list[Problem]:
    """What is wrong with an output whatever the data, given the names of the study's datasets."""
    problems, known = output.problems(arms, analysis_sets), list(datasets)
    for name in datasets_of(output):
        if name not in known:
            problems.append(Problem(f"There is no dataset {name}.", remedy=suggest(name, known)))
    for name in _sets_of(output):
        problems += output.model_copy(update={"set": name}).problems(arms, analysis_sets)
    for other in earlier:
        if other.id == output.id:
            cause = f"{output.name} and {other.name} would both be {output.id}.docx."
            problems.append(Problem(cause, remedy="Give each its own number."))
    return list(dict.fromkeys(problems))


def make_output(output: OutputEntry, context: Context) -> MadeOutput:
    """Run an output's analyses, or select its records, and lay it out."""
    sets = context.analysis_sets
    DefinitionError.raise_any(check_output(output, context.arms, sets, context.datasets))
    # It sees only the datasets that it names, as a build makes it again only if those change.
    datasets = {name: context.datasets[name] for name in datasets_of(output)}
    check_order_names(_selections(output), datasets)
    worded, output = output, output.model_copy(update=WORDING)
    context = replace(context, datasets=datasets)
    population = _population(output, output.set, context)
    if isinstance(output, Listing):
        tables = listing_tables(output, population, datasets, context.report.dates)
        body = Body(tuple(tables) or (NO_RECORDS,), ())
        return MadeOutput((), body, document_of(worded, body, context), None, ())
    sizes = set_sizes(population, output.id)
    body, results, ran = _analysed(output, sizes, context)
    body = replace(body, items=body.items or (NO_RECORDS,))
    return MadeOutput(results, body, document_of(worded, body, context), sizes, ran)


def document_of(output: OutputEntry, body: Body, context: Context) -> Document:
    """The output's wording around its body."""
    subjects, title = context.analysis_sets[output.set].label, output.title
    on_percentages = () if "percentages" in output.footnotes_cover else body.percentage_notes
    sources = dict.fromkeys(context.datasets[name].name for name in datasets_of(output))
    return Document(
        output.name,
        title,
        tuple(replace(i, description=title) if isinstance(i, Picture) else i for i in body.items),
        subtitles=(*output.subtitles, *([] if title.endswith(subjects) else [subjects])),
        footnotes=tuple(dict.fromkeys([*output.footnotes, *on_percentages, *body.notes])),
        footnotes_on_every_page=output.footnotes_on == "every_page",
        source=f"Source: {', '.join(sources)}. Output {output.id}.",
        font_size=output.font_size,
    )


def write_document(document: Document, context: Context, path: Path) -> int:
    """Write a Word file, and give the number of its pages."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_word(
        document, path, study=context.study, page=context.report, created=context.created
    )


def _selections(output: OutputEntry) -> Sequence[Selection]:
    if isinstance(output, Listing):
        return output.tables()
    return [each.inside(output) for item in output.analyses for each in item.with_fallbacks()]


def datasets_of(output: OutputEntry) -> list[str]:
    selections = _selections(output)
    return list(dict.fromkeys(["ADSL", *(name for each in selections for name in each.datasets)]))


def _sets_of(output: Analysed | Listing) -> list[str]:
    """The analysis sets that single analyses name."""
    items = [] if isinstance(output, Listing) else output.analyses
    return [each.set for item in items for each in item.with_fallbacks() if each.set]


def _population(output: Cohort, name: str, context: Context) -> Population:
    cohort = output.model_copy(update={"set": name})
    sets, adsl = context.analysis_sets, context.datasets["ADSL"]
    chosen = [getattr(cohort, each) for each in Cohort.model_fields]
    key = repr([id(adsl), context.arms, sets.get(name), chosen])
    if key not in context.populations:
        context.populations[key] = Population.find(cohort, context.arms, sets, adsl)
    return context.populations[key]


def _with_same_test(
    planned: list[list[Analysis]], populations: Mapping[str | None, Population], context: Context
) -> list[list[Analysis]]:
    """The summaries that choose their test by skewness, all following the most skewed."""
    choosing = [each for each, *_ in planned if isinstance(each, Summary) and each.if_skewed]
    if not any(
        each.is_skewed(
            select_records(each, [*each.by, each.of], populations[each.set], context.datasets)
        )
        for each in choosing
    ):
        return planned
    return [
        [first.model_copy(update={"test": first.if_skewed}), *rest]
        if isinstance(first, Summary) and first.if_skewed
        else [first, *rest]
        for first, *rest in planned
    ]


def _analysed(
    output: Analysed, sizes: Outcome, context: Context
) -> tuple[Body, list[Result], list[CompletedAnalysis]]:
    population, ran = sizes.records.population, list[CompletedAnalysis]()
    blocks, notes, problems = list[Block](), list[str](), list[Problem]()
    results: list[Result] = []
    planned_only, is_early = True, False
    populations: dict[str | None, Population] = {None: population}
    populations |= {name: _population(output, name, context) for name in set(_sets_of(output))}
    planned = [[each.inside(output) for each in item.with_fallbacks()] for item in output.analyses]
    if cutoff_day() is not None:
        planned = [[each.at_cutoff() for each in candidates] for candidates in planned]
    if output.same_test:
        planned = _with_same_test(planned, populations, context)
    for number, (item, candidates) in enumerate(zip(output.analyses, planned, strict=True), 1):
        with (
            collecting(problems, f"analysis {number} ({item.key})"),
            concerning("analyses", number - 1, dataset=candidates[0].dataset),
        ):
            name = f"{output.id}.{number}"
            subjects = populations[candidates[0].set]
            unplanned = NotFitted.in_place_of(candidates[0])
            outcome = run(
                candidates,
                subjects,
                context.datasets,
                output=output.id,
                name=name,
                side_by_side=_side_by_side(candidates[0], output),
                unplanned=unplanned,
            )
            chosen = [*candidates, unplanned][outcome.chosen]
            kept = only(outcome.results, chosen.only)
            warn_of_unused_names(chosen, outcome.results, bool(outcome.chosen))
            block = _block(chosen, kept, output, context)
            is_early |= is_too_early(outcome.records.dataset, subjects)
            if not output.parts:
                _require_lines(chosen, output)
            if not (output.parts or is_early):
                _check_statistics([block], output)
            blocks.append(block)
            ran.append(CompletedAnalysis(name, chosen, subjects, block.label, outcome))
            results += kept
            notes += [
                *outcome.notes,
                *notes_on_headings(block, outcome.records, population, output),
            ]
            planned_only &= not outcome.chosen
    AdamkitError.raise_any(problems)
    if output.false_discovery_rate:
        blocks, adjusted = with_false_discovery_rate(blocks)
        results += adjusted

    if is_early:
        blocks = _with_unfitted_apart(blocks, ran)
    body: _Body = []
    plot = output.plot if isinstance(output, Figure) else None
    if plot and results:
        labels = {level.label for result in results for level in result.levels}
        warn_of_slips("labels", getattr(plot, "labels", ()), labels)
        variables = {level.variable for result in results for level in result.levels}
        warn_of_slips("headings", getattr(plot, "headings", ()), variables)
        try:
            body.append(plot.picture(plot.results_of(blocks), context.study.simulated))
        except NothingToPlotError:
            if not is_early:
                raise
            body, plot = [NOT_DRAWN], None
    if not (plot and plot.replaces_table):
        grids = _grids(output, blocks, sizes.results, planned_only and not is_early)
        body += [grid for grid in grids if grid.rows]
    notes += _warnings(blocks, body)
    on_percentages = notes_on_percentages(blocks, ran, output)
    return Body(tuple(body), tuple(notes), tuple(on_percentages)), [*sizes.results, *results], ran


def _with_unfitted_apart(blocks: list[Block], ran: Sequence[CompletedAnalysis]) -> list[Block]:
    """Models whose rows would have differed may share a heading, and all give the same line."""
    headings = [
        (block.under, block.label) if isinstance(each.analysis, NotFitted) else None
        for block, each in zip(blocks, ran, strict=True)
    ]
    return [
        replace(block, label=f"{block.label} (analysis {n})" if block.label else f"Analysis {n}")
        if heading and headings.count(heading) > 1
        else block
        for n, (block, heading) in enumerate(zip(blocks, headings, strict=True), 1)
    ]


def _side_by_side(analysis: Analysis, output: Analysed) -> list[str]:
    if not (inner := analysis.inner_dimensions):
        return []
    layouts: Sequence[Layout] = output.parts or [output]
    return [n for n in analysis.by if any(each.is_side_by_side(n, inner) for each in layouts)]


def _block(
    analysis: Analysis, results: Sequence[Result], output: Analysed, context: Context
) -> Block:
    label = analysis.label
    if label is None and analysis.named_after_variable and not analysis.by:
        variables = analysis.variables(context.datasets)
        label = variables[analysis.variable].label or analysis.variable
    formats = context.report.formats.overridden_by(output.formats).overridden_by(analysis.formats)
    if analysis.hide_zeros:
        counted = {result.levels for result in results if result.statistic == "count"}
        counted -= {r.levels for r in results if r.statistic == "count" and r.value}
        results = [result for result in results if result.levels not in counted]
    lines = analysis.lines(), analysis.side_lines()
    return Block(results, *lines, label or "", analysis.under, formats, analysis.labels)


def _grids(
    output: Analysed, blocks: list[Block], sizes: Sequence[Result], planned_only: bool
) -> Iterator[Grid]:
    if not output.parts:
        yield arrange(blocks, output, sizes)
        return
    covered: set[int] = set()
    for part in output.parts:
        shown = [replace(block, show=part.show, beside=part.beside) for block in blocks]
        if planned_only:
            _check_statistics(shown, output)
        leading = {statistics_in(line)[0] for line in (*part.show.values(), *part.beside.values())}
        covered.update(
            n for n, b in enumerate(blocks) if leading & {r.statistic for r in b.results}
        )
        yield arrange(shown, part, sizes, part.title)
    # A fallback of another kind may fit none of the parts, and must still be seen.
    yield arrange([b for n, b in enumerate(blocks) if n not in covered], Layout(), sizes)


def _require_lines(analysis: Analysis, output: Analysed) -> None:
    """In a table, a user's analysis that has no line would be computed and never seen."""
    if (
        analysis.is_own
        and analysis.show is None
        and not (isinstance(output, Figure) or analysis.lines() or analysis.side_lines())
    ):
        cause = f"{type(analysis).__name__} has no lines to show its statistics in."
        raise DefinitionError(
            Problem(cause, remedy="Give the class default_lines, or give `show`.")
        )


def _check_statistics(blocks: Sequence[Block], output: Analysed) -> None:
    """Stop if a line names a statistic that was not computed."""
    known = dict.fromkeys(result.statistic for block in blocks for result in block.results)
    analyses = [each for item in output.analyses for each in item.with_fallbacks()]
    optional = {name for analysis in analyses for name in analysis.optional_statistics}
    optional |= {"adjusted_p"} if output.false_discovery_rate else set()
    templates = [t for block in blocks for t in (*block.show.values(), *block.beside.values())]
    DefinitionError.raise_any(
        Problem(f"{template} names {name}, which was not computed.", remedy=suggest(name, known))
        for template in templates
        for name in statistics_in(template)
        if known and name not in known and name not in optional
    )


def _warnings(blocks: Sequence[Block], body: _Body) -> list[str]:
    """A footnote for each warning on a printed result, naming the rows that it concerns."""
    printed = {name for item in body if isinstance(item, Picture) for name in item.results}
    rows = (row for item in body if isinstance(item, Grid) for row in item.rows)
    printed.update(name for row in rows for cell in row.cells for name in cell.results)
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for block in blocks:
        shown = [result for result in block.results if result.id in printed]
        for result in filter(lambda result: result.warning, shown):
            everywhere = all(other.warning == result.warning for other in shown)
            levels = [] if everywhere else [level.label for level in result.levels]
            places[result.warning][" / ".join(filter(None, [block.label, *levels]))] = None
    return [
        f"{some(filter(None, where), 8)}: {warning}".removeprefix(": ")
        for warning, where in places.items()
    ]
