"""The answers of `adamkit trace`, as lines for a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from adam.errors import count_of
from adamkit.trace.store import Stored


def as_text(answer: Stored) -> Iterator[str]:
    yield f"{answer['title']}{' [SIMULATED DATA]' * answer['simulated']}"
    for entry in answer.get("outputs", ()):
        yield f"  {entry['id']:<12} {entry['caption']}"
    for entry in answer.get("datasets", ()):
        size = count_of(entry["records"], "record")
        yield f"  {entry['name']:<12} {entry['label'] if entry['adam'] else 'Source data'}, {size}"
    if "caption" in answer:
        yield answer["caption"]
    if answer.get("cells"):
        yield from _grid(answer["cells"])
    for each in answer.get("drawn", ()):
        yield f"  {each['id']}  {each['place']}: {each['name']} = {_shown(each['value'])}"
    if "cell" in answer:
        yield f"Cell: {_shown(answer['cell'])}"
        if not (answer["statistics"] or answer["records"]):
            yield "It holds no statistic."
    earlier = None
    for each in answer.get("statistics", ()):
        yield f"\n{each['name']} = {_shown(each['value'])}  (result {each['id']})"
        basis = {key: value for key, value in each.items() if key not in ("id", "name", "value")}
        yield from (
            ["  The method and the records are those above."] if basis == earlier else _basis(each)
        )
        earlier = basis
    yield from _sets(answer.get("records", ()), "")
    if "variable" in answer:
        yield from _variable_lines(answer)


def _grid(cells: list[list[Any]]) -> Iterator[str]:
    rows: dict[int, dict[int, str]] = {0: {}}
    widths: dict[int, int] = {}
    for row, column, text in cells:
        rows.setdefault(row, {})[column] = _shown(text)
        rows[0][column] = f"[{column}]"
        widths[column] = max(widths.get(column, 4), min(len(text), 48))
    for row, line in rows.items():
        texts = (line.get(column, "").ljust(width) for column, width in sorted(widths.items()))
        yield f"{f'[{row}]' if row else '':>7}  {'  '.join(texts)}".rstrip()
    yield "Trace one with --cell ROW COLUMN."


def _basis(statistic: Stored) -> Iterator[str]:
    for label in ("place", "method", "warning", "analysis_set"):
        if statistic[label]:
            yield f"  {label.capitalize().replace('_', ' ')}: {statistic[label]}"
    if not statistic["records"]:
        yield "  It follows from the study's settings, and from no record."
    yield from _sets(statistic["records"], "  ")


def _variable_lines(answer: Stored) -> Iterator[str]:
    yield f"{answer['variable']}: {answer['label']} ({answer['origin'] or 'Collected'})"
    yield from (f"  {line}" for line in answer["method"].splitlines())
    if answer["sources"]:
        yield f"  Sources: {', '.join(answer['sources'])}"
    if "values" in answer:
        yield from _record_lines(answer["values"], answer["count"], "")
    else:
        yield "Trace one of its values with --where CONDITION or --record N."


def _sets(sets: Iterable[Stored], indent: str) -> Iterator[str]:
    for each in sets:
        size = count_of(each["count"], f"{each['dataset']} record")
        size += f" of {count_of(each['subjects'], 'subject')}" * bool(each["conditions"])
        yield f"{indent}{each['role']}: {size}{'' if each['exact'] else ' (candidates)'}"
        if each["conditions"]:
            yield f"{indent}  Selection: {'; '.join(each['conditions'])}"
        if each["note"]:
            yield f"{indent}  {each['note']}"
        yield from _record_lines(each["shown"], each["count"], f"{indent}  ")


def _record_lines(records: Sequence[Stored], count: int, indent: str) -> Iterator[str]:
    for record in records:
        values = (f"{name}={_shown(value)}" for name, value in record["values"].items())
        yield f"{indent}#{record['number']} {'  '.join(values)}"
        yield from _sets(record["from"], f"{indent}  ")
    if count > len(records):
        yield f"{indent}and {count - len(records):,} more"


def _shown(value: object) -> str:
    """On one line, and with nothing that a terminal would obey."""
    text = "." if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    return "".join(each if each.isprintable() else " " for each in text)
