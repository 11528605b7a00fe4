"""The comparison plan: a YAML file of pairs, keys, tolerances and explained differences."""

from pathlib import Path
from typing import Annotated

from pydantic import Field, ValidationError

from adam.compare import Explanation, Tolerance
from adam.compare.result import Ignorable
from adam.errors import DefinitionError, Problem
from adam.expression import Condition
from adam.settings import ONE_OR_MORE, Names, Settings, explain
from adamkit.study.documents import Keys, locate, read_document, without_places


class Pairing(Settings):
    """How one dataset is compared."""

    base: Names = []
    """The datasets in BASE, if not the one of this name. Several are stacked."""
    qc: Names = []
    """The same for QC."""
    rename: dict[str, str] = {}
    """BASE's name for a variable, by QC's name."""
    where: Condition | None = None
    """Compare only these records."""
    keys: Names = []
    tolerances: dict[str, Tolerance] = {}
    """By variable."""
    explained: list[Explanation] = []


class Plan(Settings):
    tolerance: Tolerance | None = None
    """For every number that has none of its own."""
    ignore: Annotated[list[Ignorable], ONE_OR_MORE] = []
    """Kinds of difference that are not looked for. `attributes` stands for all of that sort."""
    datasets: dict[str, Pairing] = Field(default_factory=dict)


def read_plan(path: Path) -> tuple[Plan, Keys]:
    """The plan, and the document that knows its lines."""
    document = read_document(path, str(path))
    try:
        return Plan.model_validate(without_places(document)), document
    except ValidationError as error:
        faults = explain(error, Plan)
        raise DefinitionError(
            *(Problem(text, locate(document, at)) for at, text in faults)
        ) from None
