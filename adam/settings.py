"""The base of every part of a study file, and its errors in plain words."""

import ast
import inspect
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from operator import itemgetter
from textwrap import dedent
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetJsonSchemaHandler, ValidationError

from adam.errors import nearest, suggest

KeyPath = tuple[str | int, ...]
_UNKNOWN_KEY = ("extra_forbidden", "invalid_key")

ONE_OR_MORE = BeforeValidator(
    lambda given: [given] if isinstance(given, str | int | float) else given,
    json_schema_input_type=str | list[str],
)
"""Lets a list of one be written without its brackets."""
Names = Annotated[Sequence[str], ONE_OR_MORE]


class Settings(BaseModel):
    """Immutable, with unknown keys refused. A field's docstring is its help in editors."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        defer_build=True,
        coerce_numbers_to_str=True,
    )

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        # Pydantic's own use_attribute_docstrings would parse our source on every import.
        schema = handler(core)
        properties = handler.resolve_ref_schema(schema).get("properties", {})
        helps = {n: text for each in reversed(cls.__mro__) for n, text in _docstrings(each).items()}
        for name, field in cls.model_fields.items():
            if name in helps and (key := field.alias or name) in properties:
                properties[key].setdefault("description", helps[name])
        return schema


@cache
def _docstrings(model: type) -> dict[str, str]:
    """The text that stands under each field of the class itself."""
    if not issubclass(model, Settings):
        return {}
    try:
        source = ast.parse(dedent(inspect.getsource(model)))
    except (OSError, TypeError):  # it was made at run time
        return {}
    return {
        ast.unparse(field.target): inspect.cleandoc(str(after.value.value))
        for field, after in pairwise(getattr(source.body[0], "body", []))
        if isinstance(field, ast.AnnAssign)
        and isinstance(after, ast.Expr)
        and isinstance(after.value, ast.Constant)
    }


def explain(
    error: ValidationError, model: type[BaseModel], name: str = "This"
) -> list[tuple[KeyPath, str]]:
    """Each fault as the keys that lead to it, and a sentence. `name` is what to call the whole."""
    faults = error.errors()
    # A misspelt key is one mistake, not an unknown key and an absent one.
    offered = {
        (*path[:-1], nearest(str(path[-1]), _keys_at(model, path[:-1])))
        for path, kind, value in map(itemgetter("loc", "type", "input"), faults)
        if kind in _UNKNOWN_KEY and value is not None
    }
    return [
        (fault["loc"], _sentence(fault, model, name))
        for fault in faults
        if fault["type"] != "missing" or fault["loc"] not in offered
    ]


def message_of(fault: Mapping[str, Any]) -> str:
    """In the validator's own words, if it raised a ValueError."""
    return str(fault["ctx"]["error"] if fault["type"] == "value_error" else fault["msg"])


def unknown_key(key: object, value: object, valid: list[str]) -> str:
    if value is None and key not in valid:
        return f"Unknown key {key}. Inside {{...}}, put quotes around a value that has a comma."
    return f"Unknown key {key}. {suggest(str(key), valid)}"


def _sentence(fault: Mapping[str, Any], model: type[BaseModel], name: str) -> str:
    path, value = fault["loc"], fault["input"]
    key = next((part for part in reversed(path) if isinstance(part, str)), name)
    match fault["type"]:
        case kind if kind in _UNKNOWN_KEY:
            return unknown_key(path[-1], value, _keys_at(model, path[:-1]))
        case "missing":
            return f"`{path[-1]}` is required."
        case "too_short" | "too_long":
            return f"{key} has too {'few' if fault['type'] == 'too_short' else 'many'} items."
        case "value_error":
            return message_of(fault)
        case "model_type" | "dict_type" | "mapping_type":
            return f"{key} should be keys and values, not {_shown(value)}."
        case "list_type" | "tuple_type" | "sequence_str" | "is_instance_of":
            return f"{key} should be a list, not {_shown(value)}."
    return f"{str(fault['msg']).replace('Input', key, 1)}, not {_shown(value)}."


def _shown(value: object) -> str:
    if isinstance(value, Mapping):
        return "keys and values"
    return "a list" if isinstance(value, list) else "empty" if value is None else repr(value)


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    """The valid keys at a path. Parts that name no field are list places, names or union tags."""
    models = [model]
    for part in path:
        fields = [field for each in models if (field := _fields(each).get(str(part)))]
        if fields:
            models = [found for field in fields for found in _models_in(field.annotation)]
    return [key for each in models for key in _fields(each)]


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field for name, field in model.model_fields.items()}


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if get_args(annotation):
        for argument in get_args(annotation):
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
