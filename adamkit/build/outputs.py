"""A build's outputs, each made or else reused, and the files that join them."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from adam.dates.cutoff import knowing_cutoff
from adam.errors import AdamkitError
from adam.results import CSV_HEADER, as_csv
from adam.warning import concerning
from adamkit.build.displays import describe_output, describe_runs
from adamkit.build.shared_fits import share_fits
from adamkit.build.shortfall import Shortfall, as_draft
from adamkit.cache.keys import Key, key_of
from adamkit.cache.parts import Cache
from adamkit.trace.outputs import write_output_trace
from adamkit.trace.store import picture_path
from adamkit.workspace.parallel import outcomes
from adamkit.workspace.progress import Message, Progress, noting
from define.displays import AnalysisRun, Display
from tlf.layout.document import Document, Picture
from tlf.outputs.making import (
    WORDING,
    Body,
    Context,
    datasets_of,
    document_of,
    make_output,
    write_document,
)
from tlf.outputs.settings import Listing, OutputEntry
from tlf.word import Chapter, write_report

_NOT_FOR_OUTPUTS = ("sources", "datasets", "outputs", "rulings", "waivers")


@dataclass(frozen=True)
class Reported:
    """What the rest of a build needs to know of an output."""

    display: Display
    chapter: Chapter
    results: str
    """Its lines of results.csv."""


@dataclass(frozen=True)
class _Results:
    runs: tuple[AnalysisRun, ...]
    lines: str
    notes: list[Message]


@dataclass(frozen=True)
class _Written:
    caption: str
    subtitles: tuple[str, ...]
    footnotes: tuple[str, ...]
    pages: int


def make_outputs(
    shortfall: Shortfall,
    context: Context,
    contents: Mapping[str, str],
    cache: Cache,
    jobs: int,
    progress: Progress,
    *,
    traced: bool = True,
) -> tuple[list[Reported], int]:
    """All of them, and how many were reused. `contents` has the key of each dataset."""
    were_drafts = bool(shortfall.unmade)
    made, reused = _make_all(shortfall, context, contents, cache, jobs, progress, traced)
    if shortfall.unmade and not were_drafts:  # their pages are not marked yet
        silent = Progress(progress.on_activity)
        made, _ = _make_all(shortfall, context, contents, cache, jobs, silent, traced)
    return made, reused


def _make_all(
    shortfall: Shortfall,
    context: Context,
    contents: Mapping[str, str],
    cache: Cache,
    jobs: int,
    progress: Progress,
    traced: bool,
) -> tuple[list[Reported], int]:
    study = shortfall.study
    outputs = study.definition.outputs
    stated = {key: value for key, value in study.stated.items() if key not in _NOT_FOR_OUTPUTS}
    shared = key_of(stated, study.blind, context.study, context.created)
    if shortfall.unmade:
        context = replace(context, study=as_draft(context.study))

    make = {}
    with TemporaryDirectory() as fits:
        for output in outputs:
            own = study.stated_outputs[output.id]
            read = [contents[name] for name in datasets_of(output)]
            key: Key = key_of(shared, {k: v for k, v in own.items() if k not in WORDING}, read)
            if output.runs_own_code:  # which may read anything, so only running it tells
                key = None
            # A listing has no model to spare, and may be long, so its body is not kept.
            parts = ["results"] if isinstance(output, Listing) else ["results", "body"]
            kept = [cache.reuse(_part(part, output), key) for part in parts]
            word_key = key and key_of(key, own, context.study)
            if cache.reuse(_part("word", output), word_key) and all(kept):
                continue
            if kept == [True, True]:
                make[output.id] = partial(_reword, context, cache, output)
            else:
                make[output.id] = partial(
                    _make, context, cache, Path(fits), os.getpid(), output, traced
                )
        made: list[Reported] = []
        progress.on_activity("Making outputs")
        picklable = not any(output.runs_own_code for output in outputs)
        with closing(outcomes(list(make.values()), jobs, picklable=picklable)) as done:
            for output, place in zip(outputs, study.output_places, strict=True):
                if output.id in make and isinstance(outcome := next(done), AdamkitError):
                    shortfall.add("output", output.id, outcome.within(place).problems)
                    for part in ("results", "body", "word"):
                        cache.drop(_part(part, output))
                    continue
                made.append(_reported(output, context, cache, progress))
                progress.on_activity(f"Made {output.name} ({len(made)} of {len(outputs)})")
    shortfall.settle()
    return made, len(outputs) - len(make)


def write_results(made: Sequence[Reported], path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines([CSV_HEADER, *(each.results for each in made)])


def write_combined(made: Sequence[Reported], context: Context, folder: Path) -> None:
    chapters, path = [each.chapter for each in made], folder / "tlf" / "all.docx"
    write_report(chapters, path, study=context.study, page=context.report, created=context.created)


def _part(kind: str, output: OutputEntry) -> str:
    return f"{kind}-{output.id}"


def _reported(output: OutputEntry, context: Context, cache: Cache, progress: Progress) -> Reported:
    results = cache.record(_part("results", output), _Results)
    word = cache.record(_part("word", output), _Written)
    display = describe_output(output, results.runs, word.subtitles, word.footnotes, context.report)
    progress.say(*results.notes)
    progress.log(f"  {output.name}: {display.file}")
    return Reported(
        display, Chapter(cache.folder / display.file, word.caption, word.pages), results.lines
    )


def _make(
    context: Context, cache: Cache, fits: Path, builder: int, output: OutputEntry, traced: bool
) -> None:
    if os.getpid() != builder:
        share_fits(fits)
    with knowing_cutoff(context.cutoff):
        with noting() as notes, concerning(output=output.id):
            made = make_output(output, context)
        files = write_output_trace(cache.folder, output.id, made) if traced else []
    lines = as_csv(made.statistics, context.study.simulated)
    cache.keep(_part("results", output), _Results(describe_runs(output, made), lines, notes), files)
    if traced and not isinstance(output, Listing):
        cache.keep(_part("body", output), _with_pictures(made.body, lambda _: b""), [])
    _keep_word(cache, output, made.document, context)


def _reword(context: Context, cache: Cache, output: OutputEntry) -> None:
    body = _with_pictures(
        cache.record(_part("body", output), Body),
        lambda place: picture_path(cache.folder, output.id, place).read_bytes(),
    )
    _keep_word(cache, output, document_of(output, body, context), context)


def _with_pictures(body: Body, png: Callable[[int], bytes]) -> Body:
    """The trace has each picture as a file, so the record of a body does without."""
    items = (
        replace(item, png=png(place)) if isinstance(item, Picture) else item
        for place, item in enumerate(body.items)
    )
    return replace(body, items=tuple(items))


def _keep_word(cache: Cache, output: OutputEntry, document: Document, context: Context) -> None:
    path = cache.folder / "tlf" / f"{output.id}.docx"
    pages = write_document(document, context, path)
    written = _Written(document.caption, document.subtitles, document.footnotes, pages)
    cache.keep(_part("word", output), written, [path])
