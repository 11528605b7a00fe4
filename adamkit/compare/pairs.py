"""Which datasets meet, and reading them so that their variables can be compared."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from adam.compare.values import as_numbers
from adam.errors import DataError, DefinitionError, Problem, collecting, suggest
from adam.io.reading import check_names, note
from adam.io.spelling import TEXT_NAMES
from adam.metadata import Dataset
from adamkit.compare.files import datasets_in, is_untyped, read_stacked, with_text
from adamkit.compare.keys import names_of
from adamkit.compare.plan import Pairing, Plan


class Pair(NamedTuple):
    name: str
    base: list[Path]
    qc: list[Path]
    pairing: Pairing


def pair_datasets(base: Path, qc: Path, plan: Plan) -> Iterator[Pair]:
    """Every dataset of either side, with its counterpart if it has one."""
    if not (base.is_dir() and qc.is_dir()):
        yield _one_pair(base, qc, plan)
        return
    sides = [(folder, datasets_in(folder)) for folder in (base, qc)]
    _warn_if_same(base, qc)
    problems = []
    unused = [dict(found) for _, found in sides]
    for name, pairing in plan.datasets.items():
        files = []
        for listed, (folder, found), left in zip(
            (pairing.base, pairing.qc), sides, unused, strict=True
        ):
            problems += [
                Problem(f"{folder} has no dataset {each}.", name, suggest(each, found))
                for each in listed
                if each.upper() not in found
            ]
            wanted = [each.upper() for each in listed or [name] if each.upper() in found]
            files.append([found[each] for each in wanted])
            for each in wanted:
                left.pop(each, None)
        if not any(files) and not pairing.explained:
            remedy = suggest(name, sides[0][1] | sides[1][1])
            problems.append(Problem(f"The plan names {name}, which neither side has.", "", remedy))
        yield Pair(name, files[0], files[1], pairing)
    DefinitionError.raise_any(problems)
    for name in sorted(unused[0] | unused[1]):
        files = [[left[name]] if name in left else [] for left in unused]
        if all(files) and not base.samefile(qc):  # one may be a link to the other
            _warn_if_same(files[0][0], files[1][0])
        yield Pair(name, files[0], files[1], Pairing())


def _one_pair(base: Path, qc: Path, plan: Plan) -> Pair:
    """Two files, or a file and its namesake in a folder."""
    name = (qc if base.is_dir() else base).stem.upper()
    files = []
    for place, found in [(place, datasets_in(place)) for place in (base, qc)]:
        if place.is_dir() and name not in found:
            raise DataError(
                Problem(f"There is no dataset {name}.", str(place), suggest(name, found))
            )
        files.append(found[name] if place.is_dir() else place)
    _warn_if_same(*files)
    planned = next((each for each in plan.datasets if each.upper() == name), None)
    if plan.datasets and not planned:
        note(name, "The plan says nothing of this dataset.")
    name = planned or name
    return Pair(name, files[:1], files[1:], plan.datasets.get(name, Pairing()))


def _warn_if_same(base: Path, qc: Path) -> None:
    if base.samefile(qc):
        note(base, "It is compared with itself.")


def read_pair(
    base_files: Sequence[Path], qc_files: Sequence[Path], pairing: Pairing, encoding: str | None
) -> tuple[Dataset, Dataset]:
    """A column of a CSV or Excel file has no type of its own, so it follows the other side."""
    problems: list[Problem] = []
    sides = []
    # Other readers run in Python, where a second thread would only double the memory.
    is_binary = {file.suffix.lower() for file in (*base_files, *qc_files)} <= {".xpt", ".parquet"}
    with ThreadPoolExecutor(2 if is_binary else 1) as pool:
        for side in [pool.submit(read_stacked, each, encoding) for each in (base_files, qc_files)]:
            with collecting(problems):
                sides.append(side.result())
    DataError.raise_any(problems)
    base, qc = sides
    new_names, in_base = _new_names(qc, pairing), names_of(base)
    twins = {in_base[new.upper()]: old for old, new in new_names.items() if new.upper() in in_base}
    base_text = [name for name in twins if base.variables[name].type == "text"]
    qc_text = [name for name in twins if qc.variables[twins[name]].type == "text"]
    if is_untyped(base_files) and is_untyped(qc_files):
        both = [n for n in base_text if n in qc_text and not TEXT_NAMES.fullmatch(n.upper())]
        base, qc = _with_numbers(base, both), _with_numbers(qc, [twins[name] for name in both])
    elif is_untyped(base_files):
        base = with_text(base, base_files, encoding, qc_text)
    elif is_untyped(qc_files):
        qc = with_text(qc, qc_files, encoding, [twins[name] for name in base_text])
    variables = {new_names[name]: variable for name, variable in qc.variables.items()}
    return base, replace(qc, data=qc.data.set_axis(list(variables), axis=1), variables=variables)


def _new_names(qc: Dataset, pairing: Pairing) -> dict[str, str]:
    own = names_of(qc)
    DefinitionError.raise_any(
        Problem(f"QC has no variable {old} to rename.", remedy=suggest(old, own))
        for old in pairing.rename
        if old.upper() not in own
    )
    names = {name: name for name in qc.variables}
    names |= {own[old.upper()]: new for old, new in pairing.rename.items()}
    check_names(list(names.values()))
    return names


def _with_numbers(dataset: Dataset, names: Sequence[str]) -> Dataset:
    """R writes NA for a missing number, which has made its column text."""
    found = {n: numbers for n in names if (numbers := as_numbers(dataset.data[n])) is not None}
    variables = {name: replace(dataset.variables[name], type="float") for name in found}
    return replace(
        dataset, data=dataset.data.assign(**found), variables={**dataset.variables, **variables}
    )
