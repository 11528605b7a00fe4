"""How a function becomes a step: checked arguments in, a description of what it wrote out."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property, update_wrapper
from typing import Any, Concatenate, Generic, ParamSpec, get_type_hints

import pandas as pd
from pydantic import BaseModel, ValidationError, create_model

from adam.derive.frames import arriving_with, prepared
from adam.errors import DefinitionError, Problem
from adam.expression.literals import checking_literals
from adam.metadata import Codelist, Origin, VariableType
from adam.settings import Settings, explain

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Description:
    """What one step says of one variable. See `describe`."""

    name: str
    method: str
    sources: tuple[str, ...]
    type: VariableType | None
    label: str
    codelist: Codelist | None
    origin: Origin
    like: str
    where: str = ""


@dataclass
class Transcript:
    """All that a step described while it ran."""

    variables: list[Description] = field(default_factory=list)
    records: list[str] = field(default_factory=list)


_transcript: ContextVar[Transcript | None] = ContextVar("transcript", default=None)


@contextmanager
def transcribing() -> Iterator[Transcript]:
    transcript = Transcript()
    token = _transcript.set(transcript)
    try:
        yield transcript
    finally:
        _transcript.reset(token)


def describe(
    name: str,
    method: str,
    *,
    sources: Iterable[str] = (),
    type: VariableType | None = None,
    label: str = "",
    codelist: Codelist | None = None,
    origin: Origin = "Derived",
    like: str = "",
    where: str = "",
) -> None:
    """State, from inside a step, how it derives a variable. Outside a build this does nothing.

    `method` is the rule with its actual settings, as define.xml prints it. `sources` are the
    variables read: NAME in this dataset, or DATASET.NAME. `label` serves where neither the study
    nor the standard gives one. `like` names a variable whose type and codelist this one takes.
    `where` is the condition of the records that the rule holds on, such as PARAMCD = 'BMI'. A
    method that begins "Where CONDITION: " says the same.
    """
    if (transcript := _transcript.get()) is not None:
        read = tuple(dict.fromkeys(sources))
        transcript.variables.append(
            Description(name, method, read, type, label, codelist, origin, like, where)
        )


def describe_records(text: str) -> None:
    """State, from inside a step, which records it adds or removes."""
    if (transcript := _transcript.get()) is not None:
        transcript.records.append(text)


class Step(Generic[Arguments]):
    """A derivation. Its name and keyword arguments are also its keys in a study file."""

    def __init__(self, function: Callable[Concatenate[pd.DataFrame, Arguments], pd.DataFrame]):
        self.function = function
        self.name: str = function.__name__
        update_wrapper(self, function)

    @cached_property
    def arguments(self) -> type[BaseModel]:
        """The model that checks the arguments, made from the function's signature."""
        hints = get_type_hints(self.function, include_extras=True)
        _, *parameters = inspect.signature(self.function).parameters.values()
        fields: dict[str, Any] = {
            each.name: (
                hints.get(each.name, Any),
                ... if each.default is each.empty else each.default,
            )
            for each in parameters
        }
        summary = inspect.getdoc(self.function)
        return create_model(self.name, __base__=Settings, __doc__=summary, **fields)

    def __call__(
        self, data: pd.DataFrame, /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> pd.DataFrame:
        if args:
            raise DefinitionError(f"{self.name} takes the data, then named arguments only.")
        try:
            arguments = self.arguments.model_validate(kwargs)
        except ValidationError as error:
            raise DefinitionError(
                *(
                    Problem(cause, ".".join(map(str, (self.name, *path))))
                    for path, cause in explain(error, self.arguments)
                )
            ) from None
        if _transcript.get() is not None:  # a study's own step calls this one
            return self.apply(data, arguments)
        with arriving_with(
            set(data.columns), "Drop {name} from the data first, or use a new name."
        ):
            return self.apply(data, arguments)

    def apply(self, data: pd.DataFrame, arguments: BaseModel) -> pd.DataFrame:
        function: Callable[..., pd.DataFrame] = self.function
        with checking_literals():
            return function(prepared(data), **dict(arguments))


def step(function: Callable[Concatenate[pd.DataFrame, Arguments], pd.DataFrame]) -> Step[Arguments]:
    """Declare a derivation: a function from a DataFrame and keyword arguments to a DataFrame."""
    return Step(function)
