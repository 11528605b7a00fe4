"""What is kept of one output: its cells, their statistics, and the records behind each."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

from adam.results import Result
from adamkit.trace import store
from adamkit.trace.record_sets import RecordSets
from adamkit.trace.store import Stored
from tlf.layout.document import Cell, Grid, Picture
from tlf.outputs.families import adjusted_id
from tlf.outputs.making import MadeOutput

_FAMILY = "The adjustment also depends on the other tests of this output."


class _Numbered:
    """Gives each distinct thing a number, so that it is stored once."""

    def __init__(self) -> None:
        self.numbers: dict[Any, int] = {}

    def __call__(self, thing: Hashable) -> int:
        return self.numbers.setdefault(thing, len(self.numbers))


def write_output_trace(out: Path, output: str, made: MadeOutput) -> list[Path]:
    """Gives the files that it wrote."""
    items, printed = made.body.items, _printed(made.body.items)
    shown = [result for result in made.statistics if result.id in printed]
    kept, text, part = RecordSets(), _Numbered(), _Numbered()
    ran = [(each.outcome, each.analysis) for each in made.ran]
    parts: dict[str, list[int]] = {}
    for outcome, analysis in [(made.sizes, None), *ran] if made.sizes else ():
        marks = kept.marker(outcome.records, analysis)
        for result in outcome.results:
            for id_, note in ((result.id, ""), (adjusted_id(result), _FAMILY)):
                if id_ in printed:
                    parts[id_] = [
                        part((use.role, marks(use), use.by_subject, note or use.note))
                        for use in outcome.used[result.id]
                    ]

    described: dict[Hashable, list[int]] = {}

    def texts(result: Result) -> list[int]:
        place = id(result.levels), id(result.arm), id(result.reference), id(result.source)
        if (key := (place, result.method, result.warning)) not in described:
            given = _place(result), result.method, result.warning, result.source.analysis_set
            described[key] = list(map(text, given))
        return described[key]

    statistics = [
        [
            *(result.id, result.statistic, f"{result.value!r}".removesuffix(".0")),
            *texts(result),
            parts[result.id],
        ]
        for result in shown
    ]
    numbers = {result.id: number for number, result in enumerate(shown)}
    body = [
        _item(item, numbers, store.picture_path(out, output, n)) for n, item in enumerate(items)
    ]
    content = {
        "body": body,
        "statistics": statistics,
        "texts": list(text.numbers),
        "parts": list(part.numbers),
        "selections": kept.selections,
        "sets": kept.sets,
    }
    store.write(out, store.output_file(output), content)
    pictures = [out / store.FOLDER / item["picture"] for item in body if "picture" in item]
    return [store.path_of(out, store.output_file(output)), *pictures]


def _printed(items: Sequence[Grid | Picture | str]) -> set[str]:
    printed: set[str] = set()
    for item in items:
        if isinstance(item, Picture):
            printed.update(item.results)
        elif isinstance(item, Grid) and not item.dataset:
            lines = (*item.header, *(row.cells for row in item.rows))
            printed.update(name for line in lines for cell in line for name in cell.results)
    return printed


def _place(result: Result) -> str:
    arms = " vs. ".join(arm.label for arm in (result.arm, result.reference) if arm)
    variable = result.source.variable.replace("USUBJID", "")
    return " / ".join(filter(None, [variable, *(level.label for level in result.levels), arms]))


def _item(item: Grid | Picture | str, numbers: dict[str, int], png: Path) -> Stored:
    if isinstance(item, str):
        return {"text": item}
    if isinstance(item, Picture):
        png.parent.mkdir(exist_ok=True)
        png.write_bytes(item.png)
        drawn = [numbers[each] for each in item.results]
        return {"picture": png.name, "statistics": drawn}

    def line(cells: Sequence[Cell]) -> list[Any]:
        """A cell is its text or, if there is more to it, its text, span and statistics."""
        return [
            [c.text, c.span, [numbers[each] for each in c.results]]
            if c.results or c.span > 1
            else c.text
            for c in cells
        ]

    grid = {
        "title": ": ".join(filter(None, [item.title, item.page_heading])),
        "header": [line(cells) for cells in item.header],
        "rows": [line(row.cells) for row in item.rows],
        "indents": [row.indent for row in item.rows],
        "numeric": item.numeric,
        "stub": item.stub,
    }
    if item.dataset:
        # A subject who is listed only for having no record stands below zero.
        records = [[n for n in row.records if n >= 0] for row in item.rows]
        grid |= {"dataset": item.dataset, "variables": item.variables, "records": records}
    return grid
