"""Footnotes for the results that are not of the N in the headings above them."""

from adam.expression import variables_in
from adamkit.outputs.settings import Analysed, Figure
from analysis.planned import Population, Records
from analysis.planned.denominators import labelled, subgroup_restrictions, variables_of
from tlf import Block
from tlf.formats import statistics_in


def notes_on_headings(
    block: Block, records: Records, heading: Population, output: Analysed
) -> list[str]:
    if not output.sizes or not (block.show or output.parts):
        return []
    if isinstance(output, Figure) and getattr(output.plot, output.plot.kind).replaces_table:
        return []
    notes, own = [], records.population
    selected = variables_of(subgroup_restrictions(records))
    if names := [name for name in selected if name in variables_in(output.where)]:
        labels = labelled(records, names)
        notes.append(f"N is the size of the analysis set, before the selection by {labels}.")
    has_percent = any("percent" in statistics_in(line) for line in block.show.values())
    if has_percent and own is not heading and _differ_in_size(own, heading):
        note = f"Percentages are based on another set than the headings: {own.analysis_set.label}."
        notes.append(f"{block.label or block.under}: {note}".removeprefix(": "))
    return notes


def _differ_in_size(own: Population, heading: Population) -> bool:
    sizes = {group.name: len(heading.members_of(group)) for group in heading.groups}
    return any(sizes.get(g.name) not in (None, len(own.members_of(g))) for g in own.groups)
