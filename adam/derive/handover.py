"""The form in which a step is handed its frames, and hands back its result.

A built-in step works on text held as codes. A user's code, whether it is a step or calls one, sees
only pandas' own text.
"""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import Any

import pandas as pd
from pydantic import BaseModel

from adam.derive.frames import as_step_input
from adam.frames.columns import with_plain_text

_in_built_in: ContextVar[bool] = ContextVar("in_built_in", default=False)


def run_step(
    function: Callable[..., pd.DataFrame],
    data: pd.DataFrame,
    arguments: Mapping[str, Any],
    built_in: bool,
) -> pd.DataFrame:
    token = _in_built_in.set(built_in)
    try:
        return function(_handed(data), **{key: _handed(each) for key, each in arguments.items()})
    finally:
        _in_built_in.reset(token)


def for_running_code(data: pd.DataFrame) -> pd.DataFrame:
    """The frame with plain text, unless a built-in step is running."""
    return data if _in_built_in.get() else with_plain_text(data)


def _handed(value: Any) -> Any:
    """An argument with each frame in it, such as an event's source, in the form for this step."""
    if isinstance(value, pd.DataFrame):
        return for_running_code(as_step_input(value))
    if isinstance(value, BaseModel):
        changed = _changed(dict(value))
        return value.model_copy(update=changed) if changed else value
    if isinstance(value, dict) and (changed := _changed(value)):
        return value | changed
    if isinstance(value, list | tuple) and (changed := _changed(dict(enumerate(value)))):
        return type(value)(changed.get(place, each) for place, each in enumerate(value))
    return value


def _changed(parts: Mapping[Any, Any]) -> dict[Any, Any]:
    return {key: new for key, old in parts.items() if (new := _handed(old)) is not old}
