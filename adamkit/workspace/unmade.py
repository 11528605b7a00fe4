"""What a build that went on past a failure could not make."""

from dataclasses import dataclass
from typing import Literal

from adam.errors import Problem

UNMADE = "unmade"
"""The entry of the manifest that lists them. Only a draft has it."""
DRAFT = "DRAFT: the build is incomplete"
Kind = Literal["source", "dataset", "output"]


@dataclass(frozen=True)
class Unmade:
    """A source that was not read, or a dataset or an output that was not made."""

    kind: Kind
    name: str
    """Such as AE, ADAE or t-24."""
    problems: tuple[Problem, ...] = ()
    """Its own faults. It has none if it only lacked an input."""
    needs: tuple[str, ...] = ()
    """The sources and datasets that it lacked."""

    @property
    def causes(self) -> list[str]:
        lacking = [f"It needs {', '.join(self.needs)}."] if self.needs else []
        return [*lacking, *map(str, self.problems)]
