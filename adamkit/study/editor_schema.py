"""The JSON Schema that gives editors completion and help in study files."""

import inspect
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from adam.datasets.plan import BUILT_IN
from adam.derive.declaration import Step
from adam.kinds import Kinds
from adamkit.study.definition import Definition
from adamkit.study.documents import without_places
from adamkit.study.expansion import read_study
from adamkit.study.extensions import Extensions, load_extensions
from adamkit.study.folders import STUDY_FILE
from analysis.planned.core.base import ANALYSES
from tlf.plots.core.canvas import PLOTS

SCHEMA_FILE = "study.schema.json"
_SETTING = {"type": "string", "pattern": r"\$"}
_SCALARS = ["string", "number"]
_FOLDING = {
    "use": {"description": "A setting whose keys are the defaults here."},
    "for_each": {"description": "Repeat this item for each row, or each combination of lists."},
    "items": {"description": "The items that `for_each` repeats together."},
}


def study_schema(folder: Path | None) -> str:
    """The text of the schema file, with the steps, analyses and plots of this study's own."""
    own = Extensions()
    if folder:
        own = load_extensions(folder, without_places(read_study(folder / STUDY_FILE)[0]))
    with own.known():
        return json.dumps(editor_schema(BUILT_IN | own.steps), indent=1)


def editor_schema(steps: Mapping[str, Step[Any]]) -> dict[str, Any]:
    """It describes files as they are written, before `include`, `use` and `$settings` unfold."""
    models: list[type[BaseModel]] = [Definition, *(step.arguments for step in steps.values())]
    families: list[Kinds[Any]] = [ANALYSES, PLOTS]
    models += [kind for family in families for kind in family.known.values()]
    references, schema = models_json_schema([(model, "validation") for model in models])
    definitions = schema["$defs"]
    definitions["StepEntry"]["additionalProperties"] = False
    for name, step in steps.items():
        definitions["StepEntry"]["properties"][name] = references[step.arguments, "validation"]
    for family in families:
        kinds = {
            key: {**references[kind, "validation"], "description": _summary(kind)}
            for key, kind in family.known.items()
        }
        definitions[family.name] = {
            "type": "object",
            "properties": kinds,
            "additionalProperties": False,
        }
    definitions["ListingColumn"]["type"] = ["object", "string"]
    top = definitions.pop("Definition")
    top["properties"]["include"] = {"description": "Further files of this study."}
    top["properties"]["extends"] = {"description": "The folder of a study that this one varies."}
    top["properties"]["settings"] = {"type": "object", "description": "Values to cite as $name."}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$defs": {name: _loosened(each) for name, each in definitions.items()},
        **_loosened(top),
    }


def _summary(kind: type) -> str:
    return inspect.cleandoc(kind.__doc__ or "").partition("\n\n")[0]


def _loosened(schema: Any) -> Any:
    """Any key may come from `use` or another file, and any value from a setting."""
    if not isinstance(schema, dict):
        return schema
    if "kinds" in schema:
        return {"$ref": f"#/$defs/{schema['kinds']}"}
    result = {key: value for key, value in schema.items() if key not in ("required", "minItems")}
    if "oneOf" in result:
        result["anyOf"] = result.pop("oneOf")
    if result.get("type") in ("string", "number"):
        result["type"] = _SCALARS
    for key in ("anyOf", "prefixItems"):
        if key in result:
            result[key] = [_loosened(each) for each in result[key]]
    for key in ("items", "additionalProperties"):
        if isinstance(result.get(key), dict):
            result[key] = _or_setting(result[key])
    if "properties" in result:
        own = {name: _or_setting(each) for name, each in result["properties"].items()}
        if "items" in own:
            own["items"] = {"anyOf": [own["items"], {"type": "array"}]}
        result["properties"] = {**_FOLDING, **own}
    return result


def _or_setting(schema: dict[str, Any]) -> dict[str, Any]:
    described = {"description": schema["description"]} if "description" in schema else {}
    return {**described, "anyOf": [_loosened(schema), _SETTING, {"type": "null"}]}
