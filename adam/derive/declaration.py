"""How a function becomes a step: checked arguments in, a description of what it wrote out."""

import inspect
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar, get_type_hints, overload

import pandas as pd
from pydantic import BaseModel, ValidationError, create_model

from adam.derive.calling import Call, StepKeys
from adam.derive.handover import for_running_code, run_step
from adam.derive.plain_frames import FOR_OWN_STEP
from adam.errors import DefinitionError, Problem
from adam.expression.literals import checking_literals
from adam.settings import Settings, explain

Arguments = ParamSpec("Arguments")
Model = TypeVar("Model", bound=BaseModel)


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

    @property
    def is_built_in(self) -> bool:
        return self.function.__module__.startswith("adam.derive.")

    @property
    def __signature__(self) -> inspect.Signature:
        """Without the annotations, which are written for the checker and not for a reader."""
        data, *own = inspect.signature(self.function).parameters.values()
        defaults = {each.name: each.default for each in own}
        defaults |= dict.fromkeys(self._shared_keys)
        keywords = (
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            for name, default in defaults.items()
        )
        return inspect.Signature([data.replace(annotation=data.empty), *keywords])

    def __get__(self, instance: object, owner: type | None = None) -> Self:
        """With this method, help() shows a step as a function."""
        return self

    def __repr__(self) -> str:
        return f"<step {self.name}>"

    @cached_property
    def _shared_keys(self) -> list[str]:
        """A study's own step may have an argument of the same name, which then comes first."""
        own = inspect.signature(self.function).parameters
        return [name for name in StepKeys.model_fields if name not in own]

    # A ParamSpec cannot gain a keyword, so a call with either key is checked only when it runs.
    @overload
    def __call__(
        self, data: pd.DataFrame, /, *, only: str | None, label: str | None = None, **kwargs: Any
    ) -> pd.DataFrame: ...
    @overload
    def __call__(
        self, data: pd.DataFrame, /, *, label: str | None, **kwargs: Any
    ) -> pd.DataFrame: ...
    @overload
    def __call__(
        self, data: pd.DataFrame, /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> pd.DataFrame: ...
    def __call__(self, data: pd.DataFrame, /, *args: Any, **kwargs: Any) -> pd.DataFrame:
        if args or not isinstance(data, pd.DataFrame):
            raise DefinitionError(f"{self.name} takes a DataFrame, then named arguments only.")
        shared = {name: kwargs.pop(name) for name in self._shared_keys if name in kwargs}
        arguments, keys = self._checked(self.arguments, kwargs), self._checked(StepKeys, shared)
        return for_running_code(Call(self.apply, arguments, keys, self.is_built_in).result(data))

    def _checked(self, model: type[Model], given: dict[str, Any]) -> Model:
        try:
            return model.model_validate(given, context=None if self.is_built_in else FOR_OWN_STEP)
        except ValidationError as error:
            raise DefinitionError(
                *(
                    Problem(cause, ".".join(map(str, (self.name, *path))))
                    for path, cause in explain(error, model)
                )
            ) from None

    def apply(self, data: pd.DataFrame, arguments: BaseModel) -> pd.DataFrame:
        with checking_literals():
            return run_step(self.function, data, dict(arguments), self.is_built_in)


def step(function: Callable[Concatenate[pd.DataFrame, Arguments], pd.DataFrame]) -> Step[Arguments]:
    """Declare a derivation: a function from a DataFrame and keyword arguments to a DataFrame."""
    return Step(function)
