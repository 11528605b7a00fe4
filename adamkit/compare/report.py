"""The Word QC report."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from adam.dates.clock import stamp
from adam.errors import some
from adam.metadata import StudyInfo
from adamkit.compare import wording
from adamkit.compare.summary import Summary
from tlf.layout.document import Cell, Document, Grid, Page, Row
from tlf.word import write_word

_LONGEST_CELL = 1_000
_LINE = "_" * 36


def write_qc_report(summary: Summary, path: Path) -> None:
    body = [
        *_overview(summary),
        *(item for dataset in summary["datasets"] for item in _dataset(dataset)),
    ]
    document = Document(
        "QC report",
        "Comparison of BASE and QC",
        tuple(body),
        subtitles=(wording.conclusion(summary),),
        source=f"adamkit {summary['adamkit']} compare",
    )
    study = StudyInfo(some(summary["studies"], 3) or "not stated", "", "", summary["simulated"])
    write_word(document, path, study=study, page=Page(), created=stamp())


def _overview(summary: Summary) -> Iterator[Grid]:
    datasets = summary["datasets"]
    rows = []
    for each in datasets:
        counts = [each["base"]["records"], each["qc"]["records"], each["matched_records"]]
        shown = [str(n) if each["paired"] else "" for n in counts]
        shown += [str(n) for n in wording.tally([each])]
        rows.append([each["name"], *shown, wording.result(each)])
    names = ["Dataset", "BASE records", "QC records", "Paired records"]
    names += ["Unexplained differences", "Explained differences", "Explanations not accepted"]
    yield _grid("Summary", [*names, "Result"], rows, numeric=range(1, 7))
    roles = ("Production programmer", "QC programmer", "Approver")
    signatures = [[f"\n{role}", *[f"\n{_LINE}"] * 2, f"\n{_LINE[:18]}"] for role in roles]
    yield _grid("Sign-off", ["Role", "Name", "Signature", "Date"], signatures)
    files = {
        (side.upper(), file["path"], file["sha256"]): None
        for side in ("base", "qc")
        for each in datasets
        for file in each[side]["files"]
    }
    if plan := summary["plan"]:
        files["Plan", plan["path"], plan["sha256"]] = None
    yield _grid("Files", ["Side", "File", "SHA-256"], list(files))
    if summary["notes"]:
        yield _grid("", ["Notes on reading the files"], [[note] for note in summary["notes"]])


def _dataset(dataset: Summary) -> Iterator[Grid]:
    name = dataset["name"]
    if not dataset["paired"] and not dataset["differences"] and not dataset["lapses"]:
        return
    lines = list(wording.settings(dataset)) or ["It is not on both sides, so it was not read."]
    yield _grid(f"{name}: {wording.verdict(dataset)}", ["What was compared"], [[x] for x in lines])
    if lapses := [[each["reason"], each["cause"]] for each in dataset["lapses"]]:
        yield _grid(f"{name}: explanations not accepted", ["Reason given", "Why not"], lapses)
    for title, names, rows in wording.difference_tables(wording.unexplained(dataset)):
        if rows:
            yield _grid(f"{name}, UNEXPLAINED. {title}", names, rows)
        else:
            yield _grid(f"{name}, UNEXPLAINED", ["Difference"], [[title]])
    explained = [
        ["; ".join(_described(differences)), reason]
        for reason, differences in wording.by_reason(dataset).items()
    ]
    if explained:
        yield _grid(
            f"{name}: explained differences", ["Difference", "Reason"], explained, apart=True
        )


def _described(differences: list[Summary]) -> Iterator[str]:
    for kind, title in wording.TITLES.items():
        parts = [
            " ".join(filter(None, [each["variable"], f"({each['count']:,})" * ("records" in each)]))
            for each in differences
            if each["kind"] == kind
        ]
        if parts:
            yield f"{title}{':' * any(p[:1] not in '(' for p in parts)} {', '.join(parts)}".strip()


def _grid(
    title: str,
    names: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[int] = (),
    apart: bool = False,
) -> Grid:
    return Grid(
        (tuple(map(Cell, names)),),
        tuple(
            Row(tuple(Cell(_shortened(text)) for text in row), starts_group=apart) for row in rows
        ),
        tuple(column in numeric for column in range(len(names))),
        title,
    )


def _shortened(text: str) -> str:
    """A row must fit on a page."""
    hidden = len(text) - _LONGEST_CELL
    return f"{text[:_LONGEST_CELL]} [and {hidden:,} more characters]" if hidden > 0 else text
