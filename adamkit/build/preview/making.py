"""Make the named outputs and datasets, write their files, and give them as text."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from adam import io
from adam.datasets.building import text_lengths, with_lengths
from adam.dates.cutoff import knowing_cutoff
from adam.dates.relative_days import with_day_counts
from adam.errors import DataError, DefinitionError, Problem, collecting, suggest
from adam.metadata import Dataset
from adam.warning import concerning
from adamkit.build.context import check_analysis_sets, output_context
from adamkit.build.preview.datasets import DatasetSupply, Memory, joined
from adamkit.build.preview.showing import dataset_text
from adamkit.build.scope import without_withheld
from adamkit.build.simulation import DEFAULT_SEED, write_simulated
from adamkit.build.warning_list import WarningList
from adamkit.cache.keys import key_of, simulator_key
from adamkit.cache.previews import PreviewCache
from adamkit.study.documents import tell_guessed_encodings
from adamkit.study.loading import Study, load_study
from adamkit.workspace.manifest import WarningCounts, write_manifest
from adamkit.workspace.previews import PREVIEW, PREVIEW_CACHE, preview_folder
from adamkit.workspace.progress import Progress
from adamkit.workspace.publishing import publishing
from adamkit.workspace.request import Request
from sdtm_maps.blinding import Mode
from tlf.layout.text import document_text
from tlf.outputs.making import Context, datasets_of, make_output, write_document

MARK = "DRAFT: a preview"


class Preview(NamedTuple):
    texts: list[str]
    files: list[Path]
    counts: WarningCounts


class Previewer:
    """Makes the same preview each time that it is asked, and keeps the data in memory."""

    def __init__(
        self, study: str, names: Sequence[str], request: Request, blind: Mode | None
    ) -> None:
        self._study, self._names, self._request, self._blind = study, names, request, blind
        self._memory = Memory()

    def make(self, progress: Progress) -> Preview:
        study, wanted = self._load(progress)
        request = replace(self._request, out=preview_folder(self._request.out))
        warnings = WarningList(study, progress)
        progress.on_warning = warnings.add
        tell_guessed_encodings(study.files, progress.say)
        cache = self._request.out / PREVIEW_CACHE
        with (
            publishing(request.out, request.force, progress.on_message) as folder,
            progress.noting_warnings(),
            knowing_cutoff(request.cutoff),
        ):
            if study.blind or request.force:
                shutil.rmtree(cache, ignore_errors=True)
            with _source_folder(study, request.data, cache, progress) as data:
                kept = None if study.blind else PreviewCache(cache)
                supply = DatasetSupply(study, request, data, kept, self._memory, progress)
                context = _context(study, wanted, supply, progress)
            made = _write(study, wanted, context, folder, progress)
            about = context.study
            write_manifest(folder, {"study": about.id, "simulated": about.simulated, PREVIEW: True})
        return Preview([*made.values()], [request.out / name for name in made], warnings.counts)

    def _load(self, progress: Progress) -> tuple[Study, list[str]]:
        """The study with only the outputs that are named, and the datasets that are."""
        study = load_study(self._study, self._blind, self._names)
        if unknown := self._unknown(study):
            whole = load_study(self._study, self._blind)
            known = [*whole.stated_outputs, *whole.plan.datasets]
            DefinitionError.raise_any(
                Problem(f"{name} is no output or dataset of this study.", "", suggest(name, known))
                for name in unknown
            )
        if study.blind:
            study = without_withheld(study, progress.say)
            DefinitionError.raise_any(
                Problem(f"{name} needs data that the blind withholds.", "--blind")
                for name in self._unknown(study)
            )
        names = dict.fromkeys(name.upper() for name in self._names)
        return study, [name for name in names if name in study.plan.datasets]

    def _unknown(self, study: Study) -> list[str]:
        return [
            name
            for name in self._names
            if name.upper() not in study.plan.datasets
            and not any(fnmatchcase(each.id, name.lower()) for each in study.definition.outputs)
        ]


@contextmanager
def _source_folder(
    study: Study, data: Path | None, cache: Path, progress: Progress
) -> Iterator[Path]:
    if data:
        yield data
        return
    progress.on_activity("Simulating")
    if study.blind or not (simulator := simulator_key(study.folder)):
        with TemporaryDirectory() as scratch:
            write_simulated(study, Path(scratch), DEFAULT_SEED, None)
            yield Path(scratch)
        return
    folder, key = cache / "sdtm", key_of(simulator, study.created)
    if not (folder / key).exists():
        shutil.rmtree(folder, ignore_errors=True)
        cache.mkdir(exist_ok=True)
        write_simulated(study, folder, DEFAULT_SEED, None)
        (folder / key).touch()
    yield folder


def _context(study: Study, wanted: list[str], supply: DatasetSupply, progress: Progress) -> Context:
    outputs = study.definition.outputs
    names = dict.fromkeys([*wanted, *(name for each in outputs for name in datasets_of(each))])
    held = {name: supply.held(name) for name in names}
    provenance = joined(each.provenance for each in held.values())
    progress.say(*provenance.messages)
    if provenance.notice:
        progress.say(f"{provenance.notice}.")
    datasets = {name: each.datasets[name] for name, each in held.items()}
    if origin := provenance.days_since:
        datasets = {name: with_day_counts(each, origin) for name, each in datasets.items()}
    if outputs:
        check_analysis_sets(study, dict.fromkeys(each.set for each in outputs), datasets["ADSL"])
    notice = "; ".join(filter(None, [MARK, provenance.notice]))
    return output_context(study, datasets, provenance.simulated, notice)


def _write(
    study: Study, wanted: list[str], context: Context, folder: Path, progress: Progress
) -> dict[str, str]:
    """By the path of each file, its content as text."""
    texts: dict[str, str] = {}
    problems: list[Problem] = []
    for name in wanted:
        dataset, file = context.datasets[name], f"adam/{name.lower()}.xpt"
        with collecting(problems):
            (folder / "adam").mkdir(exist_ok=True)
            io.write(_with_own_lengths(dataset), folder / file, created=study.created)
            texts[file] = dataset_text(dataset, context.study.simulated)
    for output, place in zip(study.definition.outputs, study.output_places, strict=True):
        progress.on_activity(f"Making {output.name}")
        with collecting(problems, place), concerning(output=output.id):
            document, file = make_output(output, context).document, f"tlf/{output.id}.docx"
            write_document(document, context, folder / file)
            texts[file] = document_text(document, context.study.simulated)
    DataError.raise_any(problems)
    return texts


def _with_own_lengths(dataset: Dataset) -> Dataset:
    return with_lengths({dataset.name: dataset}, [text_lengths(dataset)])[dataset.name]
