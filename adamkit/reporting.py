"""A build's outputs, each made or else reused, and the files that join them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from adam.errors import AdamkitError, DataError, Problem
from adam.parallel import outcomes
from adam.results import CSV_HEADER, as_csv
from adamkit.cache.keys import key_of
from adamkit.cache.parts import Cache
from adamkit.outputs import Context, Output, make_output, share_fits
from adamkit.outputs.making import datasets_of
from adamkit.progress import Progress, noting
from adamkit.study.loading import Study
from define.displays import Display
from tlf import Chapter, write_report

_NOT_FOR_OUTPUTS = ("sources", "datasets", "outputs", "rulings", "waivers")


@dataclass(frozen=True)
class Reported:
    """What the rest of a build needs to know of an output."""

    display: Display
    caption: str
    pages: int
    results: str
    """Its lines of results.csv."""
    notes: list[str]


def make_outputs(
    study: Study,
    context: Context,
    contents: Mapping[str, str],
    cache: Cache,
    jobs: int,
    progress: Progress,
) -> tuple[list[Reported], int]:
    """All of them, and how many were reused. `contents` has the key of each dataset."""
    outputs = study.definition.outputs
    stated = {key: value for key, value in study.stated.items() if key not in _NOT_FOR_OUTPUTS}
    shared = key_of(stated, study.blind, context.study, context.created)

    def key(output: Output) -> str:
        read = [contents[name] for name in datasets_of(output)]
        return key_of(shared, study.stated_outputs[output.id], read)

    due = {each.id: each for each in outputs if not cache.reuse(_part(each), key(each))}
    made: list[Reported] = []
    problems: list[Problem] = []
    with TemporaryDirectory() as fits:
        make = partial(_make, context, cache, Path(fits), os.getpid())
        done = outcomes([partial(make, output) for output in due.values()], jobs, picklable=True)
        progress.on_activity("Making outputs")
        for output, place in zip(outputs, study.output_places, strict=True):
            if output.id in due and isinstance(outcome := next(done), AdamkitError):
                problems += outcome.within(place).problems
                continue
            made.append(cache.record(_part(output), Reported))
            progress.say(*made[-1].notes)
            progress.on_activity(f"Made {output.name} ({len(made)} of {len(outputs)})")
            progress.log(f"  {output.name}: {made[-1].display.file}")
        done.close()
    DataError.raise_any(problems)
    return made, len(outputs) - len(due)


def write_results(made: Sequence[Reported], path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines([CSV_HEADER, *(each.results for each in made)])


def write_combined(made: Sequence[Reported], context: Context, folder: Path) -> None:
    chapters = [Chapter(folder / each.display.file, each.caption, each.pages) for each in made]
    path = folder / "tlf" / "all.docx"
    write_report(chapters, path, study=context.study, page=context.report, created=context.created)


def _part(output: Output) -> str:
    return f"output-{output.id}"


def _make(context: Context, cache: Cache, fits: Path, builder: int, output: Output) -> None:
    if os.getpid() != builder:
        share_fits(fits)
    with noting() as notes:
        made = make_output(output, context, cache.folder / "tlf")
    results = as_csv(made.statistics, context.study.simulated)
    record = Reported(made.display, made.document.caption, made.pages, results, notes)
    cache.keep(_part(output), record, [made.path, *made.trace_files])
