"""A dataset without its values, in a form that a record of the cache can hold."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from adam.metadata import Dataset, DatasetClass, Variable


@dataclass(frozen=True)
class Described:
    name: str
    variables: dict[str, Variable]
    label: str
    keys: tuple[str, ...]
    kind: DatasetClass | None
    structure: str
    comment: str
    given_file: str

    @classmethod
    def of(cls, dataset: Dataset) -> Self:
        return cls(**{key: value for key, value in vars(dataset).items() if key != "data"})

    def dataset(self) -> Dataset:
        """With no records."""
        return Dataset(data=pd.DataFrame(), **vars(self))
