"""Derive the datasets of a plan, each after those that it reads."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from adam.datasets.derivation import Derivation
from adam.datasets.finishing import finish
from adam.datasets.plan import Plan
from adam.datasets.timing_names import check_timing_names
from adam.errors import DataError, Problem, collecting, located, some
from adam.frames.columns import NUMBER, coded_dataset, longest
from adam.metadata import Dataset
from adam.schema import validate, validate_against_adsl
from adam.warning import concerning


def derive_datasets(
    plan: Plan, domains: Mapping[str, Dataset], simulated: bool, on_progress: Callable[[str], None]
) -> dict[str, Dataset]:
    """In memory and in this process. No step reads a dataset that has not passed its schema.

    A dataset that needs a domain which is not given is left out.
    """
    domains = {name: coded_dataset(domain) for name, domain in domains.items()}
    made: dict[str, Dataset] = {}
    problems: list[Problem] = []
    for ready in waves(plan, made):
        on_progress(some(ready))
        for name in (each for each in ready if {*domains, *made} >= set(plan.needs[each])):
            with collecting(problems):
                dataset, _ = derive_dataset(
                    name, plan, {**domains, **made}, simulated, traced=False
                )
                with located(plan.locate((name,))):
                    validate(dataset)
                    if "ADSL" in made:
                        validate_against_adsl(dataset, made["ADSL"])
                made[name] = dataset
    DataError.raise_any(problems)
    return with_lengths(
        {name: made[name] for name in plan.datasets if name in made},
        map(text_lengths, made.values()),
    )


def waves(plan: Plan, made: Collection[str]) -> Iterator[list[str]]:
    """The datasets that can be derived next, as the caller adds to `made` those that succeed."""
    waiting = list(plan.datasets)

    def is_ready(name: str) -> bool:
        return all(each in made for each in plan.needs[name] if each in plan.datasets)

    while ready := list(filter(is_ready, waiting)):
        waiting = [name for name in waiting if name not in ready]
        yield ready


def derive_dataset(
    name: str, plan: Plan, inputs: Mapping[str, Dataset], simulated: bool, *, traced: bool = True
) -> tuple[Dataset, Derivation]:
    """Unless `traced`, the steps gather no links, and the derivation has no trail."""
    derivation = Derivation(name, plan, inputs, traced)
    derivation.run()
    dataset = finish(derivation, simulated)
    with concerning("datasets", name, dataset=name):
        check_timing_names(dataset.data)
    for column, values in dataset.data.items():
        # No file of a build holds -0, so no statistic may come from one.
        if values.dtype == NUMBER and (values.to_numpy().view(np.uint64) == 1 << 63).any():
            dataset.data[column] = values + 0.0
    return dataset, derivation


def text_lengths(dataset: Dataset) -> dict[str, int]:
    """The bytes of each text variable's longest value."""
    texts = (name for name, variable in dataset.variables.items() if variable.type == "text")
    return {name: longest(dataset.data[name]) for name in texts}


def with_lengths(
    datasets: Mapping[str, Dataset], lengths: Iterable[Mapping[str, int]]
) -> dict[str, Dataset]:
    """A text variable is as long as its longest value anywhere in the study, as FDA asks."""
    most: dict[str, int] = {}
    for each in lengths:
        most |= {name: max(most.get(name, 1), size) for name, size in each.items()}
    return {
        dataset.name: replace(
            dataset,
            variables={
                name: replace(each, length=each.length or most[name])
                if each.type == "text"
                else each
                for name, each in dataset.variables.items()
            },
        )
        for dataset in datasets.values()
    }
