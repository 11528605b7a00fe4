"""Compare two files or two folders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import pandas as pd

from adam.compare import Tolerance, compare, explain
from adam.compare.result import ATTRIBUTES, Comparison, Difference, Ignorable, Kind, Lapse, kinds_of
from adam.errors import DataError, Problem, collecting, suggest
from adam.io.files import READABLE
from adam.io.reading import note
from adam.metadata import SIMULATED_FLAG, Dataset
from adamkit.compare.files import defined_keys, is_untyped, unread_in
from adamkit.compare.keys import RESULT_KEYS, choose_keys, is_results_table, names_of
from adamkit.compare.pairs import pair_datasets, read_pair
from adamkit.compare.plan import Pairing, Plan, read_plan
from adamkit.study.documents import Keys, locate
from adamkit.workspace.progress import WARNING, Note, Progress

_NOTHING = Dataset("", pd.DataFrame(), {})


@dataclass(frozen=True)
class CompareOptions:
    """The command's options. Each comes before the plan's setting for the same thing."""

    base: Path
    qc: Path
    keys: Sequence[str] = ()
    tolerance: Tolerance | None = None
    tolerances: dict[str, Tolerance] = field(default_factory=dict)
    where: str | None = None
    ignore: Sequence[Ignorable] = ()
    plan: Path | None = None
    encoding: str | None = None

    @property
    def has_folders(self) -> bool:
        return self.base.is_dir() and self.qc.is_dir()


@dataclass(frozen=True)
class Compared:
    """One pair of datasets, with the settings that it was compared under."""

    name: str
    base_files: Sequence[Path]
    qc_files: Sequence[Path]
    comparison: Comparison
    settings: Pairing
    key_origin: str = ""
    tolerance: Tolerance | None = None
    not_compared: Sequence[str] = ()

    @property
    def is_paired(self) -> bool:
        return bool(self.base_files and self.qc_files)


@dataclass(frozen=True)
class ComparisonRun:
    request: CompareOptions
    pairs: Sequence[Compared]
    notes: Sequence[str]
    unread: Sequence[Path] = ()
    """Datasets in formats that cannot be read."""

    @property
    def agrees(self) -> bool:
        is_any_paired = any(pair.is_paired for pair in self.pairs)
        return is_any_paired and all(pair.comparison.agrees for pair in self.pairs)

    def values_of(self, name: str) -> list[str]:
        """The distinct values of a text variable, in any dataset that has it."""
        sides = [side for p in self.pairs for side in (p.comparison.base, p.comparison.qc)]
        columns = [side.data[own] for side in sides if (own := names_of(side).get(name))]
        return sorted({str(value) for column in columns for value in column.dropna().unique()})

    @property
    def simulated(self) -> bool:
        return "Y" in self.values_of(SIMULATED_FLAG) + self.values_of("SIMULATED")


def run(request: CompareOptions, progress: Progress) -> ComparisonRun:
    plan, document = read_plan(request.plan) if request.plan else (Plan(), Keys(""))
    problems: list[Problem] = []
    pairs = []
    keys_in = cache(defined_keys)
    unread = [*unread_in(request.base), *unread_in(request.qc)] if request.has_folders else []
    with progress.noting_warnings():
        for file in unread:
            note(file, f"Not compared, as its format is none of {', '.join(READABLE)}.")
        for name, base, qc, pairing in list(pair_datasets(request.base, request.qc, plan)):
            progress.on_activity(f"Comparing {name}")
            with collecting(problems, name):
                pair = _compared(name, base, qc, pairing, request, plan, keys_in)
                found = explain(pair.comparison, pairing.explained)
                lapses = tuple(_placed(lapse, name, document) for lapse in found.lapses)
                pairs.append(replace(pair, comparison=replace(found, lapses=lapses)))
    DataError.raise_any(problems or _unused_options(request, pairs))
    notes = [str(each) if isinstance(each, Note) else f"{WARNING}{each}" for each in progress.told]
    return ComparisonRun(request, pairs, sorted(set(notes)), unread)


def _placed(lapse: Lapse, name: str, document: Keys) -> Lapse:
    place = locate(document, ("datasets", name, "explained", lapse.position))
    return replace(lapse, cause=f"{place}: {lapse.cause}")


def _compared(
    name: str,
    base_files: list[Path],
    qc_files: list[Path],
    pairing: Pairing,
    request: CompareOptions,
    plan: Plan,
    keys_in: Callable[[Path], dict[str, tuple[str, ...]]],
) -> Compared:
    ignore = kinds_of([*request.ignore, *plan.ignore])
    if not (base_files and qc_files):
        kind: Kind = "dataset_only_in_base" if base_files else "dataset_only_in_qc"
        lone = (Difference(kind),) if (base_files or qc_files) and kind not in ignore else ()
        return Compared(name, base_files, qc_files, Comparison(_NOTHING, _NOTHING, lone), pairing)

    base, qc = read_pair(base_files, qc_files, pairing, request.encoding)
    ignore |= _unstated(base, base_files) | _unstated(qc, qc_files)
    left_out: list[str] = []
    if is_results_table(base) and is_results_table(qc):
        base, qc, left_out = _as_results(base, qc)

    shared = set(names_of(base)) & set(names_of(qc))
    # In folders, the options serve the datasets that have their variables.
    single = not request.has_folders
    keys: Sequence[str]
    if request.keys and (single or {key.upper() for key in request.keys} <= shared):
        keys, origin = request.keys, "given"
    elif pairing.keys:
        keys, origin = pairing.keys, "from the plan"
    else:
        stated = [
            (keys_in(file.parent).get(file.stem.upper(), ()), f"from {side}'s define.xml")
            for side, file in (("BASE", base_files[0]), ("QC", qc_files[0]))
        ]
        keys, origin = choose_keys(base, qc, stated)
    if tuple(keys) == RESULT_KEYS:
        # Two points of a plot may coincide. A row too many still shows, as being on one side only.
        ignore |= {"duplicate_keys_in_base", "duplicate_keys_in_qc"}
    tolerances = pairing.tolerances | {n: t for n, t in request.tolerances.items() if n in shared}
    conditions = [each for each in (pairing.where, request.where) if each]
    where = " and ".join(f"({each})" if len(conditions) > 1 else each for each in conditions)
    tolerance = request.tolerance or plan.tolerance
    comparison = compare(
        base, qc, keys, tolerance=tolerance, tolerances=tolerances, where=where, ignore=ignore
    )
    if where and comparison.base.data.empty and comparison.qc.data.empty:
        raise DataError(Problem(f"No record meets {where}.", remedy="Check the condition."))
    settings = pairing.model_copy(update={"where": where or None, "tolerances": tolerances})
    skipped = [*sorted(ignore), *left_out]
    return Compared(name, base_files, qc_files, comparison, settings, origin, tolerance, skipped)


def _unstated(dataset: Dataset, files: Sequence[Path]) -> set[Kind]:
    """The attributes that the files have no place for. In Parquet they are optional."""
    if is_untyped(files):
        return set(ATTRIBUTES) - {"order"}
    if all(file.suffix.lower() != ".parquet" for file in files):
        return set()
    variables = dataset.variables.values()
    stated: dict[Kind, bool] = {
        "label": any(each.label for each in variables),
        "length": any(each.length for each in variables),
        "format": any(each.format for each in variables),
        "dataset_label": bool(dataset.label),
    }
    return {kind for kind, is_stated in stated.items() if not is_stated}


def _as_results(base: Dataset, qc: Dataset) -> tuple[Dataset, Dataset, list[str]]:
    """Without the running numbers, and without the descriptions that only one table gives."""
    kept = [name for name in names_of(base) if name in names_of(qc) and name != "RESULT"]
    left_out = {
        own: None for side in (base, qc) for n, own in names_of(side).items() if n not in kept
    }

    def narrowed(side: Dataset) -> Dataset:
        columns = [names_of(side)[name] for name in kept]
        return replace(
            side, data=side.data[columns], variables={n: side.variables[n] for n in columns}
        )

    return narrowed(base), narrowed(qc), [f"column {name}" for name in left_out]


def _unused_options(request: CompareOptions, pairs: Sequence[Compared]) -> list[Problem]:
    known = {name.upper() for pair in pairs for name in pair.comparison.compared_variables}
    problems = [
        Problem(f"{name} has a tolerance, but is not on both sides.", remedy=suggest(name, known))
        for name in request.tolerances
        if name not in known
    ]
    if request.keys and known and all(pair.key_origin != "given" for pair in pairs):
        cause = f"No dataset has all of {', '.join(request.keys)} on both sides."
        problems.append(Problem(cause, "--keys", "Check the names."))
    return problems
