"""Lists all that is public, a line for each thing. Run as a module, it writes the listing."""

import dataclasses
import importlib
import inspect
import json
from pathlib import Path
from typing import Annotated, Literal, get_args, get_origin, get_type_hints

import pandas as pd
import typer.main
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from adam import CodedWarning, Dataset, results
from adam.derive.declaration import Step
from adamkit import Build
from adamkit.cli import app
from adamkit.compare.plan import Plan
from adamkit.study.definition import Definition
from adamkit.study.editor_schema import editor_schema
from adamkit.workspace.unmade import Unmade
from analysis.planned.core.base import ANALYSES, Analysis
from analysis.planned.core.subsets import Subset
from tlf.plots.core.canvas import PLOTS, Plot

LISTING = Path(__file__).with_suffix(".txt")
PACKAGES = (
    *("adam", "adam.compare", "adam.derive", "adam.io", "adam.schema"),
    *("adamkit", "analysis", "define", "sdtm_maps", "tlf"),
)
_OURS = ("adam", "adamkit", "analysis", "define", "sdtm_maps", "tlf")
_FIRST_LISTED_AS = {
    "adam:Formats": "tlf:Formats",
    "analysis:Analysis": "adamkit:Shown",
    "analysis:Crosstab": "analysis:Table",
    "sdtm_maps:Blinding": "adamkit:Blinding",
}
_ITEMS = {Analysis: "adamkit:AnalysisItem", Plot: "adamkit:PlotItem"}
_HOOKS = {
    # What a user's own analysis or plot may state and call. The rest of these classes is private.
    Analysis: (
        *("key", "title", "default_lines", "decimals", "optional_statistics"),
        *("compute", "reads", "notes", "each_arm", "each_pair", "each_group"),
    ),
    Subset: ("data", "filled", "where", "categories", "sides", "members", "statistics"),
    Plot: ("key", "draw"),
}
_IMPORTED_LATE = {
    "Unmade": Unmade,
    "DataFrameSchema": object,
    "Dataset": Dataset,
    "CodedWarning": CodedWarning,
    "pd": pd,
}


def public_interface():
    walk = _Walk()
    lines = [*_commands(), *(f"results.csv {name}" for name in results.COLUMNS)]
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            lines += walk.exported(f"{package.__name__}.{name}", getattr(package, name))
    lines += walk.typed("the study file", Definition)
    lines += walk.typed("every analysis", Analysis)
    for item, family in (("AnalysisItem", ANALYSES), ("PlotItem", PLOTS)):
        for key, kind in family.built_in.items():
            lines += [f"adamkit:{item}.{key} = null", *walk.typed(f"adamkit:{item}.{key}", kind)]
    for kind, names in _HOOKS.items():
        for name in names:
            member = getattr(kind, name)
            hook = f"{kind.__name__}.{name}"
            lines += _arguments(hook, member) if inspect.isfunction(member) else [hook]
    unfolded = editor_schema({})["properties"].keys() - Definition.model_fields.keys()
    lines += [f"the study file also has {key}" for key in unfolded]
    lines += walk.typed("a comparison plan", Plan)
    return sorted(set(lines))


def _commands():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        start = f"adamkit {name}".strip()
        yield start
        for place, each in enumerate(command.params, 1):
            flags = [flag for flag in each.opts if flag.startswith("-")]
            for flag in flags or [f"argument {place}"]:
                yield f"{start} {flag}" + " (required)" * each.required
                choices = _choices(get_type_hints(command.callback).get(each.name))
                yield from (f"{start} {flag} may be {choice}" for choice in choices)


class _Walk:
    """Each class that a public name leads to is listed once, under its package and name."""

    def __init__(self):
        self.seen = set()

    def exported(self, name, thing):
        if inspect.isfunction(thing) or (dataclasses.is_dataclass(thing) and thing is not Build):
            yield from self._function(name, thing)
        else:
            yield name
        if isinstance(thing, Step):
            yield from self._keys(name, thing.arguments)
        elif inspect.isclass(thing):
            yield from self.typed(name, thing)

    def typed(self, path, annotation):
        yield from (f"{path} may be {choice}" for choice in _choices(annotation))
        for each in _classes(annotation):
            name = _listed_name(each)
            if each in _ITEMS and path != "every analysis" and path.startswith("adamkit:"):
                yield f"{path} is {_ITEMS[each]}"  # any kind, under its key
                continue
            yield f"{path} is {name}"
            if each not in self.seen:
                self.seen.add(each)
                yield from (self._keys if issubclass(each, BaseModel) else self._members)(
                    name, each
                )

    def _keys(self, path, model):
        shared = (
            Analysis.model_fields if issubclass(model, Analysis) and model is not Analysis else {}
        )
        for name, field in model.model_fields.items():
            if name in shared:
                continue
            key = f"{path}.{field.alias or name}"
            if field.is_required():
                yield f"{key} (required)"
            else:
                yield f"{key} = {_shown(field.get_default(call_default_factory=True))}"
            yield from self.typed(key, field.annotation)

    def _members(self, path, kind):
        hints = get_type_hints(kind, localns=_IMPORTED_LATE)
        own = (vars(base) for base in kind.__mro__ if base.__module__ != "builtins")
        for name in {*hints, *(name for names in own for name in names)}:
            if name.startswith("_"):
                continue
            if inspect.isfunction(member := getattr(kind, name, None)):
                yield from self._function(f"{path}.{name}", member)
            else:
                yield f"{path}.{name}"
                yield from self.typed(f"{path}.{name}", hints.get(name))

    def _function(self, name, function):
        yield from _arguments(name, function)
        hints = get_type_hints(function, localns=_IMPORTED_LATE)
        for each in inspect.signature(function).parameters:
            yield from (f"{name}({each}) may be {choice}" for choice in _choices(hints.get(each)))
        yield from self.typed(f"{name}()", hints.get("return"))


def _arguments(name, function):
    yield f"{name}()"
    parameters = inspect.signature(function).parameters.values()
    for place, each in enumerate((p for p in parameters if p.name not in ("self", "used")), 1):
        how = "" if each.kind is each.KEYWORD_ONLY else f"{place}: "
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name}({how}{each.name}{default})"


def _listed_name(kind):
    """A class that users never name stays under the name that it had when it was first listed."""
    name = f"{kind.__module__.partition('.')[0]}:{kind.__name__}"
    if kind.__module__.startswith("tlf.outputs.settings") or kind in ANALYSES.built_in.values():
        return f"adamkit:{kind.__name__}"
    return _FIRST_LISTED_AS.get(name, name)


def _parts(annotation):
    yield annotation
    if get_origin(annotation) is not Literal:
        arguments = get_args(annotation)
        for each in arguments[:1] if get_origin(annotation) is Annotated else arguments:
            yield from _parts(each)


def _choices(annotation):
    literals = (part for part in _parts(annotation) if get_origin(part) is Literal)
    return [_shown(value) for literal in literals for value in get_args(literal)]


def _classes(annotation):
    for part in _parts(annotation):
        if (
            not get_origin(part)
            and inspect.isclass(part)
            and part.__module__.partition(".")[0] in _OURS
        ):
            yield part


def _shown(value):
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    return json.dumps(to_jsonable_python(value), ensure_ascii=False)


if __name__ == "__main__":
    LISTING.write_text("\n".join([*public_interface(), ""]), encoding="utf-8", newline="\n")
