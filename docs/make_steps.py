"""Write docs/steps.md from the steps' signatures and docstrings: python docs/make_steps.py"""

import inspect
import json
from itertools import groupby
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from adam import derive
from adam.datasets.plan import BUILT_IN

PAGE = Path(__file__).with_name("steps.md")
INTRODUCTION = """\
# Steps

Each step is a function of `adam.derive` and a key under a dataset's `steps`, with the same
arguments, and with `only` and `label` besides. Arguments in bold are required.
[Datasets](datasets.md) has the rules that all steps share.
`python docs/make_steps.py` writes this page from the code.
"""


def _default(value: Any) -> str:
    if value in (None, (), [], {}, ""):
        return ""
    return f" = `{value if isinstance(value, str) else json.dumps(value)}`"


def _choices(schema: dict[str, Any]) -> list[str]:
    parts = [*schema.get("anyOf", []), *filter(None, [schema.get("items")])]
    own = schema.get("enum", [schema["const"]] if "const" in schema else [])
    return [*map(str, own), *(choice for part in parts for choice in _choices(part))]


def _keys(model: type[BaseModel]) -> list[tuple[str, str]]:
    properties = model.model_json_schema()["properties"]
    keys = []
    for name, field in model.model_fields.items():
        default = field.get_default(call_default_factory=True)
        text = f"**`{name}`**" if field.is_required() else f"`{name}`{_default(default)}"
        if choices := _choices(properties[name]):
            text += f" ({', '.join(choices)})"
        keys.append((text, " ".join(properties[name].get("description", "").split())))
    return keys


def _topic(name: str) -> str:
    module = inspect.getmodule(getattr(BUILT_IN.get(name), "function", getattr(derive, name)))
    return f"{module.__name__}\n{module.__doc__.splitlines()[0].rstrip('.')}" if module else ""


def page() -> str:
    models = [name for name in derive.__all__ if hasattr(getattr(derive, name), "model_fields")]
    lines = [INTRODUCTION]
    for topic, names in groupby(sorted([*BUILT_IN, *models], key=_topic), key=_topic):
        lines.append(f"## {topic.splitlines()[1]}\n")
        for name in names:
            item = getattr(derive, name)
            lines += [f"### {name}\n", f"{inspect.getdoc(item)}\n"]
            if name in BUILT_IN:
                lines.append(", ".join(key for key, _ in _keys(item.arguments)) + "\n")
            else:
                rows = (f"| {key} | {meaning} |" for key, meaning in _keys(item))
                lines += ["| Key | Meaning |", "| --- | --- |", *rows, ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
