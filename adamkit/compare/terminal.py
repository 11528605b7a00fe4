"""The summary of a comparison, as lines of text."""

from collections.abc import Iterator

from adamkit.compare import wording
from adamkit.compare.summary import Summary
from tlf.layout.document import SIMULATED_MARK

_WIDEST_PADDING = 45


def lines(summary: Summary) -> Iterator[str]:
    if summary["simulated"]:
        yield SIMULATED_MARK
    yield f"BASE  {summary['base']}"
    yield f"QC    {summary['qc']}"
    for dataset in summary["datasets"]:
        yield ""
        yield f"{dataset['name']}: {wording.verdict(dataset)}"
        yield from (f"  {line}".rstrip() for line in _dataset(dataset))
    yield ""
    yield wording.conclusion(summary)


def _dataset(dataset: Summary) -> Iterator[str]:
    yield from wording.settings(dataset)
    for title, names, rows in wording.difference_tables(wording.unexplained(dataset)):
        yield from ["", title] if dataset["paired"] else [title]
        table = [names, *rows] if rows else []
        widths = [min(max(map(len, cells)), _WIDEST_PADDING) for cells in zip(*table, strict=True)]
        for row in table:
            yield "  " + "  ".join(map(str.ljust, row, widths))
    for reason, differences in wording.by_reason(dataset).items():
        yield f"Explained, {sum(each['count'] for each in differences):,}: {reason}"
    for lapse in dataset["lapses"]:
        yield ""
        yield f"Not accepted: {lapse['reason']}"
        yield f"  {lapse['cause']}"
