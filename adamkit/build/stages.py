"""A build, from source files to the output folder."""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from adam.dates.cutoff import knowing_cutoff
from adam.errors import DefinitionError, Problem
from adam.metadata import Dataset
from adamkit.build.context import check_analysis_sets, output_context
from adamkit.build.datasets import Derived, Deriver
from adamkit.build.outputs import Reported, make_outputs, write_combined, write_results
from adamkit.build.readable import readable_sources
from adamkit.build.scope import tell_unmatched_ranks, with_outputs, without_withheld
from adamkit.build.shortfall import NothingMadeError, Shortfall, as_draft
from adamkit.build.simulation import write_simulated
from adamkit.build.warning_list import WarningList
from adamkit.cache.parts import Cache
from adamkit.cache.whole import WHOLE, whole_key
from adamkit.study.documents import tell_guessed_encodings
from adamkit.study.loading import Study
from adamkit.study.programs import Programs, read_programs
from adamkit.submission.guide import GUIDE, Facts, write_guide
from adamkit.trace.page import write_index
from adamkit.validate.gate import Gate
from adamkit.workspace import parallel
from adamkit.workspace.manifest import (
    LOG,
    NO_TRACE,
    WarningCounts,
    recorded_outputs,
    write_manifest,
)
from adamkit.workspace.previews import remove_previews
from adamkit.workspace.progress import ListedWarning, Progress
from adamkit.workspace.publishing import publishing
from adamkit.workspace.request import Request
from adamkit.workspace.sources import Sources
from adamkit.workspace.unmade import DRAFT, UNMADE, Unmade
from adamkit.workspace.version import __version__
from define.ars import write_ars
from define.writing import writing_define
from tlf.outputs.making import Context
from tlf.outputs.settings import OutputEntry

MOST_JOBS = 8
"""By default. Each process takes memory, and more of them gain little."""


RESULTS = "results/results.csv"


class Finished(NamedTuple):
    datasets: Mapping[str, Dataset]
    has_results: bool
    warnings: Sequence[ListedWarning]
    counts: WarningCounts
    unmade: Sequence[Unmade]


def build(study: Study, request: Request, progress: Progress) -> Finished:
    out, data = request.out, request.data
    if data is not None:
        _refuse_own_output(data, out)
    progress.log(f"adamkit {__version__}, study {study.definition.study.id}")
    programs = read_programs(study, out, data is None, request.cutoff)
    planned = study.definition.outputs
    warnings = WarningList(study, progress, keeps_samples=request.traced)
    progress.on_warning, progress.logs_notes = warnings.add, request.traced
    with progress.noting_warnings():
        tell_guessed_encodings(study.files, progress.say)
        tell_unmatched_ranks(study)
    study = with_outputs(study, request.outputs) if request.outputs else study
    study = without_withheld(study, progress.say) if study.blind else study
    shortfall = Shortfall(study, request)
    with publishing(out, request.force, progress.on_message) as folder, progress.noting_warnings():
        try:
            with knowing_cutoff(request.cutoff):
                finished = _fill(folder, shortfall, request, programs, planned, warnings, progress)
        except NothingMadeError:
            finished = _fill_with_causes(folder, shortfall, request, warnings, progress)
    remove_previews(out, progress.on_message)
    return finished


def _fill(
    folder: Path,
    shortfall: Shortfall,
    request: Request,
    programs: Programs,
    planned: Sequence[OutputEntry],
    warnings: WarningList,
    progress: Progress,
) -> Finished:
    study, jobs = shortfall.study, request.jobs or min(parallel.cores(), MOST_JOBS)
    cache = Cache(request.out if request.traced and not request.force else None, folder)
    gate = Gate(study.definition.waivers, study.plan.datasets, study.plan.given)
    with TemporaryDirectory() as unpublished:
        source = readable_sources(shortfall, request, cache, progress, Path(unpublished), jobs)
        sources, inputs = source.about, source.hashes
        _tell_sources(sources, progress)
        deriver = Deriver(shortfall, source, gate, cache, progress, jobs, traced=request.traced)
        derived = deriver.run(request.dataset_json)
    datasets = derived.datasets
    _tell_derived(derived, progress)
    _tell_left_out(study, progress)
    check_analysis_sets(study, study.definition.analysis_sets, datasets["ADSL"])

    context = output_context(study, datasets, sources.simulated, sources.notice)
    made, reused = list[Reported](), 0
    if not request.adam_only:
        made, reused = make_outputs(
            shortfall, context, derived.contents, cache, jobs, progress, traced=request.traced
        )
    _tell_made(derived, len(made), reused, progress)
    study, unmade = shortfall.study, shortfall.tell(progress)
    if unmade:
        context = replace(context, study=as_draft(context.study))
        sources = replace(sources, notice="; ".join(filter(None, [sources.notice, DRAFT])))

    displays = [each.display for each in made]
    shown = {display.id for display in displays}
    not_made = [output for output in planned if output.id not in shown]
    facts = Facts(
        study,
        context.study,
        sources,
        datasets,
        displays,
        programs,
        not_made,
        warnings.listed,
        derived.accounts,
        unmade,
    )
    if not request.traced:
        gate.forget_samples()
    progress.on_activity("Writing define.xml, the guide, the results and all.docx")
    tasks: list[Callable[[], Any]] = [partial(_document, facts, gate, folder / "adam")]
    told, unchecked = parallel.results([*tasks, *_overviews(context, made, folder)], jobs)[0]
    progress.say(*told)
    for line in unchecked:
        progress.log(f"  {line}")
    if not (not_made or unmade or study.blind or request.cutoff):
        warnings.tell_unused_waivers()
    programs.write(folder)
    _write_log(folder, warnings, progress)
    progress.on_activity("Writing index.html")
    write_index(
        folder,
        context.study,
        displays,
        derived.traced,
        warnings.listed,
        derived.accounts,
        traced=request.traced,
        unmade=unmade,
    )
    if (
        inputs
        and not (sources.depends_on_today or unmade)
        and (key := whole_key(study.files, programs.hashes, study.stated, inputs, request))
    ):
        cache.keys[WHOLE] = key
        cache.keep(WHOLE, progress.said, [])
    stated = _for_manifest(facts, inputs, warnings.counts)
    if not request.traced:
        cache.discard()
        stated[NO_TRACE] = True
    write_manifest(folder, stated, cache.keys)
    return Finished(datasets, bool(made), warnings.listed, warnings.counts, shortfall.unmade)


def _fill_with_causes(
    folder: Path, shortfall: Shortfall, request: Request, warnings: WarningList, progress: Progress
) -> Finished:
    """With no ADSL, the folder only says why it is empty."""
    shutil.rmtree(folder)
    folder.mkdir()
    unmade = shortfall.tell(progress)
    info = as_draft(output_context(shortfall.study, {}, request.data is None, "").study)
    _write_log(folder, warnings, progress)
    write_index(folder, info, [], [], warnings.listed, traced=request.traced, unmade=unmade)
    stated = {"study": info.id, "simulated": info.simulated, "warnings": asdict(warnings.counts)}
    write_manifest(folder, stated | {UNMADE: list(map(asdict, unmade))})
    return Finished({}, False, warnings.listed, warnings.counts, shortfall.unmade)


def _write_log(folder: Path, warnings: WarningList, progress: Progress) -> None:
    progress.log(str(warnings.counts))
    (folder / LOG).write_text("\n".join(progress.lines) + "\n", encoding="utf-8", newline="\n")


def simulate(
    study: Study, out: Path, progress: Progress, *, seed: int, subjects: int | None, force: bool
) -> None:
    with publishing(out, force, progress.on_message) as folder:
        progress.on_activity("Simulating")
        domains = write_simulated(study, folder, seed, subjects)
        _summarise("Simulated", {each.name: each.data.shape for each in domains}, progress)
        write_manifest(
            folder, {"study": study.definition.study.id, "simulated": True, "seed": seed}
        )


def _refuse_own_output(data: Path, out: Path) -> None:
    if any((out / name).parent.resolve() == data.resolve() for name in recorded_outputs(out)):
        cause = "adamkit wrote these data into the output folder, so the build would replace them."
        raise DefinitionError(Problem(cause, str(data), "Name another output folder."))


def _tell_sources(sources: Sources, progress: Progress) -> None:
    progress.say(*sources.notes)
    for line in sources.log:
        progress.log(line)
    if sources.simulated:
        progress.say("The data are SIMULATED, and every output says so.")
    if sources.notice:
        progress.say(f"{sources.notice}.")
    _summarise("Read", sources.sizes, progress)


def _summarise(verb: str, sizes: Mapping[str, tuple[int, int]], progress: Progress) -> None:
    progress.say(f"{verb} {', '.join(sizes)}.")
    for name, shape in sizes.items():
        progress.log(_size(name, shape))


def _tell_derived(derived: Derived, progress: Progress) -> None:
    given = [name for name, dataset in derived.datasets.items() if dataset.given_file]
    if given:
        progress.say(f"Took as given, and checked, {', '.join(given)}.")
    if own := [name for name in derived.datasets if name not in given]:
        progress.say(f"Derived and validated {', '.join(own)}.")
    for name, dataset in derived.datasets.items():
        progress.log(_size(name, dataset.data.shape))
        for place, account in derived.accounts[name]:
            progress.log(f"    {place}, {account}")


def _size(name: str, shape: tuple[int, int]) -> str:
    return f"  {name}: {shape[0]:,} records, {shape[1]} variables"


def _tell_made(derived: Derived, made: int, reused: int, progress: Progress) -> None:
    if made:
        what = "table, listing or figure" if made == 1 else "tables, listings and figures"
        progress.say(f"Made {made} {what}.")
    if derived.reused or reused:
        counts = [f"{derived.reused} of {len(derived.datasets)} datasets"]
        counts += [f"{reused} of {made} outputs"] * bool(made)
        # Not for the log, which is the same however the files came to be.
        progress.on_message(f"Unchanged, and so reused: {' and '.join(counts)}.")


def _for_manifest(
    facts: Facts, inputs: Mapping[str, str] | None, counts: WarningCounts
) -> dict[str, object]:
    study, sources = facts.study, facts.sources
    stated = {
        "inputs": inputs,
        "given": {name: f"adam/{facts.datasets[name].given_file}" for name in study.plan.given},
        "blind": study.blind and study.blind.mode,
        "days_since": sources.days_since,
        "cutoff": sources.cutoff,
        UNMADE: list(map(asdict, facts.unmade)),
    }
    return {
        "study": facts.info.id,
        "simulated": sources.simulated,
        "study_files": facts.programs.hashes,
        "rerun": facts.programs.rerun,
        **{name: value for name, value in stated.items() if value},
        "left_out": [asdict(omission) for omission in study.left_out],
        "not_made": [output.id for output in facts.not_made],
        "warnings": asdict(counts),
    }


def _tell_left_out(study: Study, progress: Progress) -> None:
    names: dict[str, list[str]] = {}
    for omission in study.left_out:
        names.setdefault(omission.reason, []).append(omission.name)
    for reason, omitted in names.items():
        progress.say(f"Left out {', '.join(omitted)}. {reason}")


def _document(facts: Facts, gate: Gate, folder: Path) -> tuple[list[str], list[str]]:
    """Write and check define.xml, and write the guide. Gives what there is to tell of it."""
    (folder / GUIDE).touch()  # so that define.xml links it
    datasets = list(facts.datasets.values())
    with writing_define(facts.info, datasets, facts.displays, folder, facts.study.created):
        told = gate.conclude(folder, facts.datasets, facts.sources.notice)
        write_guide(facts, folder)
    return told


def _overviews(
    context: Context, made: Sequence[Reported], folder: Path
) -> Iterator[Callable[[], Any]]:
    """Tasks that write the files which join all the outputs."""
    datasets, displays = list(context.datasets.values()), [each.display for each in made]
    if made:
        yield partial(write_combined, made, context, folder)
        yield partial(write_results, made, folder / RESULTS)
        yield partial(write_ars, context.study, datasets, displays, folder / "results" / "ars.json")
