"""What is kept of one output: its cells, their statistics, and the records behind each."""

from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import Any

from adam.results import Result
from adamkit.trace import store
from adamkit.trace.evidence import COUNTED, RULES, Rule, Run
from adamkit.trace.model_evidence import of_model
from adamkit.trace.sieve import Part, Sets, members_of
from adamkit.trace.store import Stored
from analysis.planned import Analysis, Model, Outcome, Population
from tlf.layout.document import Cell, Grid, Picture

_FAMILY = "The adjustment also depends on the other tests of this output."


def rule_for(kind: type) -> Rule:
    rules = RULES | {Model: of_model}
    return next(rules[base] for base in kind.__mro__ if base in rules)


class _Numbered:
    """Gives each distinct thing a number, so that it is stored once."""

    def __init__(self) -> None:
        self.numbers: dict[Any, int] = {}

    def __call__(self, thing: Hashable) -> int:
        return self.numbers.setdefault(thing, len(self.numbers))


def write_output_trace(
    out: Path,
    output: str,
    items: Sequence[Grid | Picture | str],
    results: Sequence[Result],
    population: Population,
    analyses: Iterable[tuple[Analysis, Outcome]],
) -> list[Path]:
    """Gives the files that it wrote."""
    printed = _printed(items)
    shown = [result for result in results if result.id in printed]
    kept, text, part = Sets(), _Numbered(), _Numbered()
    runs = {
        outcome.results[0].source.analysis: Run(analysis, outcome.records, outcome.results, kept)
        for analysis, outcome in analyses
        if outcome.results
    }
    rules = {name: rule_for(type(run.analysis)) for name, run in runs.items()}
    members = members_of(kept, population)

    def parts(result: Result) -> list[Part]:
        if (run := runs.get(result.source.analysis)) is None:
            return [Part(COUNTED, members.of_result(result), True)]
        found = rules[result.source.analysis](run, result)
        is_adjusted = result.statistic == "adjusted_p"
        return [each._replace(note=_FAMILY) for each in found] if is_adjusted else found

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
            [part(each) for each in parts(result)],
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
