"""Footnotes for the results that are not of the N in the headings above them."""

from collections import defaultdict
from collections.abc import Sequence

from adam.errors import some
from adam.expression import variables_in
from adam.formats import statistics_in
from analysis.planned.checks.denominators import labels_of, subgroup_restrictions, variables_of
from analysis.planned.core.population import Population
from analysis.planned.core.records import Records
from tlf.layout.pivot import Block
from tlf.outputs.runs import CompletedAnalysis
from tlf.outputs.settings import Analysed, Figure, Part

_PERCENTAGES = {"percent", "cumulative_percent"}


def notes_on_headings(
    block: Block, records: Records, heading: Population, output: Analysed
) -> list[str]:
    if not _has_sizes(block, output):
        return []
    notes, own = [], records.population
    selected = variables_of(subgroup_restrictions(records))
    if names := [name for name in selected if name in variables_in(output.where)]:
        labels = labels_of(records, names)
        notes.append(f"N is the size of the analysis set, before the selection by {labels}.")
    has_percent = any("percent" in statistics_in(line) for line in block.show.values())
    if has_percent and own is not heading and _differ_in_size(own, heading):
        note = f"Percentages are based on another set than the headings: {own.analysis_set.label}."
        notes.append(f"{block.label or block.under}: {note}".removeprefix(": "))
    return notes


def notes_on_percentages(
    blocks: Sequence[Block], ran: Sequence[CompletedAnalysis], output: Analysed
) -> list[str]:
    """What percentages are of, where that is neither N nor printed."""
    labels: dict[str, list[str]] = defaultdict(list)
    for block, each in zip(blocks, ran, strict=True):
        layouts: Sequence[Part | Block] = [*output.parts] or [block]
        lines = [
            line for shown in layouts for line in (*shown.show.values(), *shown.beside.values())
        ]
        printed = {name for line in lines for name in statistics_in(line)}
        if _has_sizes(block, output) and printed & _PERCENTAGES:
            records = each.outcome.records
            is_hidden = "n" not in printed and _has_other_base(block, records.population)
            base = each.analysis.percent_base(records) if is_hidden else ""
            labels[base].append(block.label or block.under)
    notes = []
    for base, own in labels.items():
        rows = some(dict.fromkeys(filter(None, own)), 8) if len(labels) > 1 else ""
        if base:
            notes.append(f"{rows}: Percentages are of {base}, and not of N.".removeprefix(": "))
    return notes


def _has_other_base(block: Block, population: Population) -> bool:
    sizes = {group.name: len(population.members_of(group)) for group in population.groups}
    return any(
        result.denominator not in (None, sizes.get(str(result.arm.value)))
        for result in block.results
        if result.arm and result.statistic in _PERCENTAGES
    )


def _has_sizes(block: Block, output: Analysed) -> bool:
    """Whether the block is printed in a table whose headings give N."""
    if isinstance(output, Figure) and output.plot.replaces_table:
        return False
    return bool(output.sizes and (block.show or output.parts))


def _differ_in_size(own: Population, heading: Population) -> bool:
    sizes = {group.name: len(heading.members_of(group)) for group in heading.groups}
    return any(sizes.get(g.name) not in (None, len(own.members_of(g))) for g in own.groups)
