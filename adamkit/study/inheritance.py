"""A study that `extends` another: it replaces some of its entries, and leaves others out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints, TypeAdapter, ValidationError

from adam.errors import Problem, suggest
from adam.settings import ONE_OR_MORE, Names, Settings
from adamkit.study.documents import Items, Keys, locate, without_places

Stem = Annotated[str, StringConstraints(pattern=r"^[tlf]-[a-z0-9-]+$")]
_KINDS = ("table", "listing", "figure")


class LeftOut(Settings):
    """Parts of the study that are not made, for one reason."""

    reason: Annotated[str, Field(min_length=1)]
    sources: Names = []
    datasets: Names = []
    """The outputs that read one of them are left out with it."""
    outputs: Annotated[list[Stem], ONE_OR_MORE] = []
    """By file stem, such as t-14. One may be an output of the plan that no file defines."""


_GROUPS = TypeAdapter(list[LeftOut])


@dataclass(frozen=True)
class Omission:
    """One thing that is left out, as the log, the manifest and a reviewer's guide tell of it."""

    kind: Literal["dataset", "output"]
    name: str
    title: str
    reason: str


def overlay(base: Keys, own: Keys) -> None:
    """Entries replace the base's of the same name. Outputs and `left_out` follow the base's."""
    for key, value in own.items():
        present = base.get(key)
        if isinstance(present, Keys) and isinstance(value, Keys):
            for name, entry in value.items():
                present.put(name, entry, value.places[name])
        elif key != "arms" and isinstance(present, Items) and isinstance(value, Items):
            for index, item in enumerate(value):
                present.put(item, value.places[index])
        elif value is not None:
            base.put(key, value, own.places[key])


def leave_out(document: Keys, problems: list[Problem]) -> list[Omission]:
    """Take from the unfolded study what its `left_out` names."""
    try:
        groups = _GROUPS.validate_python(without_places(document.get("left_out") or []))
    except ValidationError:
        return []  # The check of the whole definition reports it.
    omissions: dict[str, Omission] = {}
    for index, group in enumerate(groups):
        for key, names in (("sources", group.sources), ("datasets", group.datasets)):
            entries = document.get(key)
            entries = entries if isinstance(entries, dict) else {}
            for name in names:
                if name not in entries:
                    place = locate(document, ("left_out", index, key))
                    cause = f"{name} is not among the study's {key}."
                    problems.append(Problem(cause, place, suggest(name, entries)))
                entry = entries.pop(name, None)
                if key == "datasets":
                    omissions[name] = Omission("dataset", name, _text(entry, "label"), group.reason)
    datasets = dict(omissions)
    reasons = {stem: group.reason for group in groups for stem in group.outputs}
    if isinstance(outputs := document.get("outputs"), Items):
        kept = Items(outputs.place)
        for index, output in enumerate(outputs):
            stem = _stem(output)
            lacking = (datasets[name].reason for name in _reads(output) if name in datasets)
            if stem and (reason := reasons.get(stem) or next(lacking, None)):
                omissions[stem] = Omission("output", stem, _text(output, "title"), reason)
            else:
                kept.put(output, outputs.places[index])
        document["outputs"] = kept
    for stem, reason in reasons.items():
        omissions.setdefault(stem, Omission("output", stem, "", reason))
    return list(omissions.values())


def keep_outputs(document: Keys, patterns: Sequence[str]) -> None:
    """Take out the outputs whose ids match no pattern. One whose id is yet to unfold stays."""
    if isinstance(outputs := document.get("outputs"), Items):
        document["outputs"] = kept = Items(outputs.place)
        for index, output in enumerate(outputs):
            stem = _stem(output)
            if not stem or "$" in stem or any(fnmatchcase(stem, each) for each in patterns):
                kept.put(output, outputs.places[index])


def _text(entry: Any, key: str) -> str:
    return str(entry.get(key) or "") if isinstance(entry, dict) else ""


def _stem(output: Any) -> str:
    named = (f"{kind[0]}-{_text(output, kind)}" for kind in _KINDS if _text(output, kind))
    return re.sub("[ .]", "-", next(named, "").lower())


def _reads(node: Any) -> Iterator[str]:
    """The datasets that an output names, at any depth."""
    if isinstance(node, dict):
        for key in ("dataset", "variables_from"):
            named = node.get(key) or []
            yield from map(str, named if isinstance(named, list) else [named])
        node = list(node.values())
    if isinstance(node, list):
        for item in node:
            yield from _reads(item)
