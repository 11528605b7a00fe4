"""What a build does about given datasets, whose conformance findings do not stop it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from adam.datasets.declaration import DatasetEntry
from adam.datasets.plan import Plan
from adam.errors import DefinitionError, Problem
from adam.frames.keys import positions_in
from adam.metadata import Dataset
from adam.warning import concerning, warn
from sdtm_maps.given import require_one_record_each


def admitted_dataset(read: Dataset, plan: Plan, adsl: Dataset | None) -> Dataset:
    """The dataset as its checks see it, once its subjects have been looked at."""
    dataset = _described(read, plan.datasets[read.name], plan.locate((read.name,)))
    with concerning("sources", read.name, dataset=read.name):
        if adsl:
            _warn_of_unknown_subjects(dataset, adsl)
        else:
            require_one_record_each(dataset)
    return dataset


def _described(dataset: Dataset, entry: DatasetEntry, place: str) -> Dataset:
    """The dataset with what its entry, if it has one, says of it."""
    DefinitionError.raise_any(
        Problem(f"There is no variable {key} in {dataset.name}.", place, "Correct `keys`.")
        for key in entry.keys
        if key not in dataset.variables
    )
    return replace(
        dataset,
        label=dataset.label or entry.label or "",
        kind=entry.kind or dataset.kind,
        keys=tuple(entry.keys) or dataset.keys,
        structure=entry.structure or "Not stated",
        comment=f"Given as {dataset.given_file}. adamkit did not derive it or change it, and "
        "does not know the origins and methods of its variables.",
    )


def _warn_of_unknown_subjects(dataset: Dataset, adsl: Dataset) -> None:
    subjects = adsl.data[["USUBJID"]].dropna().drop_duplicates()
    warn(
        "records-left-out",
        f"{dataset.name} has records whose subject is not in ADSL, so no output counts them.",
        "Check that the two datasets are of the same study and the same data cut.",
        records=dataset.data[positions_in(subjects, dataset.data, ["USUBJID"]) < 0],
        variables=["USUBJID"],
    )


def refuse_replacing(files: Mapping[str, Path], out: Path) -> None:
    """Not even --force may put our define.xml in the place of the one that came with the data."""
    if any(path.parent.resolve() == (out / "adam").resolve() for path in files.values()):
        cause = "The given datasets are in the folder where the build would write its own files."
        raise DefinitionError(Problem(cause, str(out / "adam"), "Name another output folder."))
