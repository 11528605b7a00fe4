"""index.html: a link to every file of a build, and the script that traces a cell on a click."""

import base64
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from html import escape
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from adam.datasets.account import StepAccount
from adam.metadata import StudyInfo
from adamkit.trace import store
from adamkit.trace.store import Stored
from adamkit.workspace.progress import ListedWarning
from adamkit.workspace.unmade import Unmade
from define.displays import Display
from tlf.layout.document import SIMULATED_MARK

Accounts = Mapping[str, Sequence[tuple[str, StepAccount]]]
INDEX = "index.html"
FINDINGS = "adam/validation.json"
_DOCUMENTS = {
    "tlf/all.docx": "Every table, listing and figure",
    "adam/define.html": "The datasets and their derivations",
    "adam/define.xml": "The same, as it is submitted",
    "adam/adrg.docx": "The reviewer's guide",
    "adam/spec.xlsx": "The specification",
    FINDINGS: "The conformance findings",
    "adam/waivers.yaml": "The waived findings, each with its reason",
    "results/results.csv": "Every statistic, unrounded",
    "results/ars.json": "The results in CDISC's Analysis Results Standard",
    "build.log": "What was read and made, step by step",
}
_PRIVATE = (
    "This page and the trace folder beside it hold subject-level data, the source records among "
    "them. Share them only with those who may see those data."
)
_UNTRACED = "This build was made with --no-trace, so this page holds no subject's records."


def write_index(
    out: Path,
    study: StudyInfo,
    made: Sequence[Display],
    datasets: Sequence[Stored],
    warnings: Sequence[ListedWarning] = (),
    accounts: Accounts | None = None,
    *,
    traced: bool = True,
    unmade: Sequence[Unmade] = (),
) -> None:
    """Call it last, as it links the files that it finds."""
    outputs = {output.id: f"{output.name}: {output.title}" for output in made}
    title = f"{study.id}: {study.title}"
    contents = {
        "title": title,
        "simulated": study.simulated,
        "outputs": [
            {
                "id": each.id,
                "caption": outputs[each.id],
                "subtitles": each.subtitles,
                "footnotes": each.footnotes,
            }
            for each in made
        ],
        "datasets": datasets,
    }
    if traced:
        store.write(out, store.CONTENTS, contents)
    else:
        warnings = [replace(each, details=replace(each.details, samples=())) for each in warnings]
    style, script = (
        files(__package__).joinpath(name).read_text(encoding="utf-8")
        for name in ("page.css", "page.js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # Nothing may run but this script and the files beside it, and nothing may be sent anywhere.
    policy = (
        f"default-src 'none'; script-src 'self' file: 'sha256-{digest}'; "
        "style-src 'unsafe-inline'; img-src 'self' file: data:"
    )
    mark = f'<strong class="mark">{SIMULATED_MARK}</strong> ' * study.simulated
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<title>{escape(title)}</title>\n<link rel="icon" href="data:,">\n<style>{style}</style>',
        f'</head>\n<body>\n<header><h1>{mark}<a href="#">{escape(title)}</a></h1>',
        f'<p class="private">{_PRIVATE if traced else _UNTRACED}</p></header>',
        '<div id="panes"><main><div id="home">',
        "<noscript><p>Tracing needs JavaScript. The links to files work without it.</p></noscript>",
        '<input id="filter" type="search" placeholder="Filter this page" aria-label="Filter">',
        *_unmade(unmade),
        *_warnings(warnings),
        *_documents(out),
        *_findings(out, [entry["name"] for entry in datasets if traced]),
        *_outputs(outputs, traced),
        *_datasets(datasets, traced),
        *_accounts(accounts or {}),
        '</div><div id="view" hidden></div></main>',
        '<aside id="trail" aria-live="polite" hidden></aside></div>',
        f"<script>{script}</script>\n</body>\n</html>\n",
    ]
    (out / INDEX).write_text("\n".join(lines), encoding="utf-8", newline="\n")


def _link(target: str, text: str) -> str:
    return f'<a href="{quote(target, safe="/#")}">{escape(text)}</a>'


def _opening(target: str, text: str, traced: bool) -> str:
    """A link into the trace, if there is one."""
    return _link(target, text) if traced else escape(text)


def _section(title: str, lead: str, rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """The cells are HTML."""
    if lines := [f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows]:
        yield f'<h2>{title}</h2>{lead}<table class="list">'
        yield from lines
        yield "</table>"


def _outputs(outputs: Mapping[str, str], traced: bool) -> Iterator[str]:
    lead = "<p>Open one and click any number, to see its method and the records behind it.</p>"
    rows = (
        [_opening(f"#output/{name}", caption, traced), _link(f"tlf/{name}.docx", f"{name}.docx")]
        for name, caption in outputs.items()
    )
    return _section("Tables, listings and figures", lead if traced else "", rows)


def _documents(out: Path) -> Iterator[str]:
    others = [
        path.relative_to(out).as_posix()
        for folder in ("adam", "results")
        for path in sorted((out / folder).glob("*"))
        if path.suffix not in (".xpt", ".xsl")
    ]
    names = [name for name in dict.fromkeys([*_DOCUMENTS, *others]) if (out / name).is_file()]
    rows = [[_link(name, name), _DOCUMENTS.get(name, "")] for name in names]
    rows.append([_link("manifest.json", "manifest.json"), "The hash of each file"])
    return _section("Documents", "", rows)


def _findings(out: Path, datasets: Sequence[str]) -> Iterator[str]:
    if not (out / FINDINGS).is_file():
        return
    findings = json.loads((out / FINDINGS).read_text(encoding="utf-8"))["findings"]
    if not findings:
        yield "<h2>Conformance findings</h2><p>There are none.</p>"

    def row(finding: Stored) -> list[str]:
        name, waiver = finding["dataset"], finding["waiver"]
        samples = (", ".join(f"{k}={v}" for k, v in each.items()) for each in finding["samples"])
        details = "".join(f'<p class="quiet">{escape(sample)}</p>' for sample in samples)
        return [
            _link(FINDINGS, f"Check {finding['check']}"),
            "waived" if waiver else escape(finding["severity"]),
            _link(f"#data/{name}", name) if name in datasets else escape(name),
            escape(finding["message"] + f". Waived: {waiver}" * bool(waiver)) + details,
            f"{finding['count']:,}",
        ]

    yield from _section("Conformance findings", "", map(row, findings))


def _datasets(datasets: Sequence[Stored], traced: bool) -> Iterator[str]:
    def row(entry: Stored) -> list[str]:
        name, file = entry["name"], entry.get("file", f"{entry['name'].lower()}.xpt")
        cells = [_opening(f"#data/{name}", name, traced), escape(entry["label"])]
        cells.append(f"{entry['records']:,} record{'s' * (entry['records'] != 1)}")
        return cells + [_link(f"adam/{file}", file)] * entry["adam"]

    lead = "<p>Open one and click any value, to see its rule and its sources.</p>" if traced else ""
    yield from _section("ADaM datasets", lead, (row(each) for each in datasets if each["adam"]))
    lead = (
        "<p>The keys and the variables that are used, after any mapping, cut-off or blinding.</p>"
    )
    yield from _section("Source data", lead, (row(each) for each in datasets if not each["adam"]))


def _unmade(unmade: Sequence[Unmade]) -> Iterator[str]:
    lead = '<p><strong class="mark">DRAFT</strong> These could not be read or made.</p>'
    rows = (
        [escape(each.name), each.kind, "<br>".join(map(escape, each.causes))] for each in unmade
    )
    return _section("Not made", lead, rows)


def _warnings(warnings: Sequence[ListedWarning]) -> Iterator[str]:
    if not warnings:
        yield "<h2>Warnings</h2><p>There are none.</p>"

    def row(listed: ListedWarning) -> list[str]:
        details = listed.details
        if listed.waiver:
            outcome = f"<p>Accepted: {escape(listed.waiver)}</p>"
        else:
            outcome = f'<p class="remedy">{escape(details.remedy)}</p>' if details.remedy else ""
        evidence = f'<p class="quiet">{escape(details.evidence)}</p>' if details.count else ""
        code = f'<span class="code">{escape(details.code)}</span>'
        return [code, escape(details.where), escape(details.cause) + evidence + outcome]

    yield from _section("Warnings", "", map(row, sorted(warnings, key=lambda w: bool(w.waiver))))


def _accounts(accounts: Accounts) -> Iterator[str]:
    if accounts:
        yield "<h2>What each step did</h2>"
    names = ("Place", "Step", "Read", "Selected", "Added", "Inputs", "Variables")
    for dataset, steps in accounts.items():
        yield f'<details><summary>{escape(dataset)}</summary><table class="list steps">'
        yield f"<thead><tr><th>{'</th><th>'.join(names)}</th></tr></thead>"
        for place, account in steps:
            counts = (f"{each:,}" for each in (account.read, account.selected, account.added))
            lists = ("\n".join(each) for each in (account.told_inputs, account.told_variables))
            cells = map(escape, [place, account.step, *counts, *lists])
            yield f"<tr><td>{'</td><td>'.join(cells)}</td></tr>"
        yield "</table></details>"
