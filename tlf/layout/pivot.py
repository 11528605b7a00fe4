"""The one table layout: each dimension of the results runs across the page or nests down it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from pydantic import Field

from adam.errors import DefinitionError, Problem, suggest
from adam.formats import Formats, statistics_in
from adam.results import NOT_TESTED, Level, Result
from adam.settings import Names, Settings
from tlf.layout.document import Cell, Grid, Row, header_rows


class Layout(Settings):
    """Where the dimensions go: arm, statistic, analysis, category, effect or a variable's name."""

    across: Names = Field(default=["arm"])
    """The dimensions that make columns, outermost first."""
    down: Names = Field(default=[])
    """Dimensions to nest first in the rows. The rest follow: analysis, groups, arm, statistic."""
    stub: Names = Field(default=[""], min_length=1)
    """The heading of the first column. With several, the outer levels get a column each."""
    sizes: bool = True
    """Print N after the name of each arm."""

    def is_side_by_side(self, group: str, inner: Sequence[str]) -> bool:
        """Whether the groups of a `by` variable share the rows or columns of these dimensions."""
        outer = [*self.across, *takewhile(lambda name: name != group, self.down)]
        return group in self.across or any(name in outer for name in inner)


@dataclass(frozen=True)
class Block:
    """The results of one analysis, and the lines that show them, as label and template."""

    results: Sequence[Result]
    show: Mapping[str, str]
    beside: Mapping[str, str] = field(default_factory=dict)
    """Lines that make columns of their own at the right, such as a p-value."""
    label: str = ""
    under: str = ""
    formats: Formats = field(default_factory=Formats)
    labels: Mapping[str, str] = field(default_factory=dict)
    """What to print in place of a level's label."""


@dataclass(frozen=True, slots=True)
class _Step:
    """A step on the way to a row or a column."""

    dimensions: tuple[str, ...]
    label: str
    key: Hashable = None
    order: float | None = field(default=None, compare=False)
    """Its place among the levels of its dimension, if not that of its results."""
    optional: bool = field(default=False, compare=False)
    """The label of a row that only counts, which the row above can do without."""


_Path = tuple[_Step, ...]
_SPANS = " | "
"""In the label of a line, it parts a heading that spans columns from the one below."""
_Rank = tuple[int, ...]


class _Entry(NamedTuple):
    path: _Path
    cell: Cell
    rank: _Rank
    """Block, line and result: the order of the study file, and then that of the analysis."""
    side: _Path = ()


def arrange(
    blocks: Sequence[Block], layout: Layout, sizes: Sequence[Result] = (), title: str = ""
) -> Grid:
    """Lay out results. `sizes` are the numbers of subjects that head the arms' columns."""
    entries = [e for n, block in enumerate(blocks) for e in _entries(block, n, layout)]
    _check_dimensions(layout, entries)
    placed = [(entry, *_split(entry, layout)) for entry in entries]
    arms = {_step(size.arm): size for size in sizes if size.arm}

    # With only arms across, each has a column, and a result of no single arm spans them.
    ranked = [((arm,), (0,)) for arm in arms if layout.across == ["arm"]]
    main = _leaves(ranked + [(c, e.rank) for e, _, c in placed if not e.side and (c or not ranked)])
    columns = main + _leaves([(column, e.rank) for e, _, column in placed if e.side])
    position = {path: index for index, path in enumerate(columns)}

    cells: dict[_Path, dict[int, Cell]] = defaultdict(dict)
    first_rows = {e.rank[0]: row for e, row, _ in reversed(placed) if not e.side}
    for entry, row, column in placed:
        row = row or first_rows.get(entry.rank[0], ())
        cell = entry.cell if column in position else entry.cell._replace(span=len(main))
        index, line = position.get(column, 0), cells[row]
        if any(i < index + cell.span and index < i + c.span for i, c in line.items()):
            place = " / ".join(step.label for step in (*row, *column))
            raise DefinitionError(
                f"Two results fall in the cell {place}. Give each analysis a label of its own."
            )
        line[index] = cell

    rows = [()] * (() in cells) + _ordered([(row, e.rank) for e, row, _ in placed])
    arms = arms if layout.sizes else {}
    header = [tuple(_heading(step, arms, "\n") for step in path) or (Cell(),) for path in columns]
    stub = len(layout.stub) - 1
    return Grid(
        header_rows([*((Cell(heading),) for heading in layout.stub), *header]),
        tuple(_rows(rows, cells, len(columns), arms, stub)),
        numeric=(*(False for _ in layout.stub), *(True for _ in columns)),
        title=title,
        stub=stub,
    )


def _heading(step: _Step, sizes: Mapping[_Step, Result], gap: str) -> Cell:
    if size := sizes.get(step):
        return Cell(f"{step.label}{gap}(N={size.value:.0f})", (size.id,))
    return Cell(step.label)


def _step(level: Level) -> _Step:
    if level.role == "arm":
        return _Step(("arm",), level.label, level.value, level.order)
    order = level.order if level.role == "by" else None
    return _Step((level.role, level.variable), level.label, level.value, order)


def _relabelled(level: Level, labels: Mapping[str, str]) -> Level:
    return replace(level, label=labels[level.label]) if level.label in labels else level


def _entries(block: Block, number: int, layout: Layout) -> Iterator[_Entry]:
    """A cell for each line, wherever there is a result for the first statistic of that line."""
    found: dict[Hashable, Result] = {}
    by_statistic = defaultdict(list)
    for result in block.results:
        found[result.statistic, result.levels, result.arm, result.reference] = result
        by_statistic[result.statistic].append(result)
    merged = "analysis" in layout.across
    top = [_Step(("analysis",), block.under)] * bool(block.under)
    top += [_Step(("analysis",), block.label, None if merged else number)] * bool(block.label)
    shown = [(label, t, by_statistic[statistics_in(t)[0]]) for label, t in block.show.items()]
    beside = [(label, t, by_statistic[statistics_in(t)[0]]) for label, t in block.beside.items()]
    lines_at = Counter((r.levels, r.arm) for _, _, results in shown for r in results)
    crowded = {levels for (levels, arm), lines in lines_at.items() if arm and lines > 1}
    pairs = {(r.arm, r.reference) for r in block.results if r.reference}
    references = list(dict.fromkeys(r.reference for r in block.results if r.reference))

    for line, (label, template, results) in enumerate(shown + beside):
        for order, result in enumerate(results):
            cell = _cell(template, result, found, block.formats)
            path = [*top, *(_step(_relabelled(level, block.labels)) for level in result.levels)]
            arm, reference = result.arm, result.reference
            if result.levels and result.levels[-1].role == "comparison":
                arm = reference = None  # its label names them both
            if line >= len(shown):
                side = [_Step(("beside",), part) for part in label.split(_SPANS)]
                if arm and reference and len(pairs) > 1:
                    side.append(_Step(("beside",), f"{arm.label}\nvs. {reference.label}"))
                elif arm and not reference:
                    side.append(_Step(("beside",), arm.label))
                yield _Entry(tuple(path), cell, (number, line, order), tuple(side))
                continue
            if arm:
                path.append(_step(arm))
            if reference and (len(references) > 1 or "statistic" not in layout.across):
                path.append(_Step(("statistic",), f"Compared with {reference.label}"))
            alone = result.statistic in ("count", "events") and lines_at[result.levels, arm] == 1
            alone &= result.levels not in crowded  # all arms' counts share a row
            *spanning, own = label.split(_SPANS)
            path += [_Step(("statistic",), part) for part in spanning]
            path.append(_Step(("statistic",), own, optional=alone and not reference))
            rank = references.index(reference) if reference else 0
            yield _Entry(tuple(path), cell, (number, line, rank, order))


def _cell(template: str, lead: Result, found: Mapping[Hashable, Result], formats: Formats) -> Cell:
    """Fill a template from the results at one place, or else from those of the groups above it."""
    used = {}
    for name in statistics_in(template):
        places = (
            (name, lead.levels[:depth], lead.arm, reference)
            for depth in range(len(lead.levels), -1, -1)
            for reference in (lead.reference, None)
            if depth == len(lead.levels) or lead.levels[depth].role == "category"
        )
        result = next((found[place] for place in places if place in found), None)
        if result is None and name == "percent" and lead.statistic == "count":
            # Such as the missing values, which are counted but are in no denominator.
            return Cell(
                formats.fill(
                    f"{{{lead.statistic}}}", {lead.statistic: lead.value}, lead.source.decimals
                ),
                (lead.id,),
            )
        if result is None:
            raise DefinitionError(
                f"{template!r} puts {name} in one cell with {lead.statistic}, but they are not "
                "computed for the same groups. Show them on separate lines."
            )
        used[name] = result
    text = formats.fill(
        template, {name: result.value for name, result in used.items()}, lead.source.decimals
    )
    if lead.test == NOT_TESTED and (lead.statistic == "p" or lead.statistic.endswith("_p")):
        text = formats.not_tested
    if (mark := formats.test_marks.get(lead.test)) and text != formats.not_estimable:
        text += f" {mark}"
    return Cell(text, tuple(result.id for result in used.values()))


def _split(entry: _Entry, layout: Layout) -> tuple[_Path, _Path]:
    """The way to an entry's row, and to its column."""

    def place(step: _Step, names: Sequence[str]) -> int:
        return next((n for n, name in enumerate(names) if name in step.dimensions), len(names))

    steps = [step for step in entry.path if step.label]
    across = [step for step in steps if place(step, layout.across) < len(layout.across)]
    down = [step for step in steps if step not in across]
    across.sort(key=lambda step: place(step, layout.across))
    if down and down[-1].dimensions == ("statistic",):
        lacking = len({place(step, layout.across) for step in across}) < len(layout.across)
        if lacking and layout.across != ["arm"]:
            across.append(down.pop())  # such as the n of a shift table, which has no category
        elif down[-1].optional and len(down) > 1:
            down.pop()
    down.sort(key=lambda step: place(step, layout.down))
    return tuple(down), (*entry.side, *across)


def _ordered(ranked: Iterable[tuple[_Path, _Rank]]) -> list[_Path]:
    """The paths and the paths above them, each followed by those that it holds."""

    def family(path: _Path) -> Hashable:
        return path if path[-1].order is None else (path[:-1], path[-1].dimensions)

    first: dict[Hashable, _Rank] = {}
    paths: dict[_Path, None] = {}
    for path, rank in ranked:
        for start in (path[: depth + 1] for depth in range(len(path))):
            paths[start] = None
            first[family(start)] = min(rank, first.get(family(start), rank))
    keys = {
        path: (_is_inner_term(path), first[family(path)], path[-1].order or 0, path[-1].label)
        for path in paths
    }
    return sorted(paths, key=lambda path: [keys[path[: n + 1]] for n in range(len(path))])


def _is_inner_term(path: _Path) -> bool:
    """A term's own rows come before the terms that it holds, or they would read as the last's."""
    return len(path) > 1 and all("term" in step.dimensions for step in path[-2:])


def _leaves(ranked: Sequence[tuple[_Path, _Rank]]) -> list[_Path]:
    used = {path for path, _ in ranked}
    return [path for path in (*_ordered(ranked), ()) if path in used]


def _rows(
    paths: list[_Path],
    cells: Mapping[_Path, dict[int, Cell]],
    width: int,
    sizes: Mapping[_Step, Result],
    stub: int,
) -> Iterator[Row]:
    parents = {path[:-1] for path in paths if path}
    previous: _Path = ()
    for path in paths:
        if len(path) <= stub and path in parents and path not in cells:
            continue  # its label stands beside the first row that it holds
        labels = [_heading(step, {} if n else sizes, " ") for n, step in enumerate(path)]
        labels += [Cell()] * (stub + 1 - len(labels))
        fresh = [path[: n + 1] != previous[: n + 1] for n in range(stub)]
        row = [label if new else Cell() for label, new in zip(labels, fresh, strict=False)]
        row.append(labels[-1])
        line = cells.get(path, {})
        index = 0
        while index < width:
            row.append(line.get(index, Cell()))
            index += row[-1].span
        heading = bool(path) and path in parents
        after_group = len(previous) > len(path)
        yield Row(
            tuple(row),
            indent=max(len(path) - 1 - stub, 0),
            heading=heading,
            starts_group=any(fresh) or after_group or (heading and len(path) == stub + 1),
            outer=tuple(label.text for label in labels[:stub]),
        )
        previous = path


def _check_dimensions(layout: Layout, entries: list[_Entry]) -> None:
    known = {"arm", "statistic", "analysis"}
    known.update(name for entry in entries for step in entry.path for name in step.dimensions)
    DefinitionError.raise_any(
        Problem(f"The results shown have no dimension {name}.", remedy=suggest(name, sorted(known)))
        for name in (*layout.across, *layout.down)
        if entries and name not in known
    )
