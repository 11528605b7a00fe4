"""Unfold a study file: included files, `$settings`, `use` and `for_each`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import prod
from pathlib import Path, PureWindowsPath
from typing import Any

from adam.errors import DefinitionError, Problem, collecting, suggest
from adamkit.study.documents import Budget, Items, Keys, read_document
from adamkit.study.folders import STUDY_FILE, base_folder
from adamkit.study.inheritance import keep_outputs, overlay

_NAME = r"[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*"
_REFERENCE = re.compile(rf"\$(?:(\$)|({_NAME})|\{{({_NAME})\}})")
Scope = Mapping[str, Any]


def read_study(main: Path, outputs: Sequence[str] | None = None) -> tuple[Keys, list[Path]]:
    """The whole definition with nothing left to unfold, and the files it came from.

    With patterns of `outputs`, it may lack those that match none.
    """
    document, files = _gathered(main, main.parent, [])
    if not _has_only_domains(document):  # then any output may decide that a source is given
        outputs = None
    if outputs is not None:
        keep_outputs(document, outputs)
    settings = document.pop("settings", None) or {}
    if not isinstance(settings, dict):
        cause = "settings should be keys and values."
        raise DefinitionError(Problem(cause, document.places["settings"]))
    expander = _Expander(settings)
    expanded: Keys = expander.value(document, {}, document.place, 0)
    DefinitionError.raise_any(expander.problems)
    if outputs is not None:
        keep_outputs(expanded, outputs)
    return expanded, files


def _has_only_domains(document: Keys) -> bool:
    sources = document.get("sources")
    return isinstance(sources, Keys) and not any(re.match(r"AD|use$|.*\$", str(n)) for n in sources)


def _gathered(main: Path, root: Path, heirs: list[Path]) -> tuple[Keys, list[Path]]:
    """One study's files as one document, laid over that of the study which it extends."""
    document = read_document(main, main.relative_to(root).as_posix())
    files = [main]
    place = document.places.get("include", document.place)
    names = document.pop("include", None) or []
    problems: list[Problem] = []
    for pattern in map(str, names if isinstance(names, list) else [names]):
        with collecting(problems, place):
            files += [path for path in _matching(main.parent, pattern) if path not in files]
    for path in files[1:]:
        with collecting(problems):
            name = path.relative_to(root).as_posix()
            problems += _merge(document, read_document(path, name))
    DefinitionError.raise_any(problems)
    if (folder := base_folder(main.parent, document, heirs)) is None:
        return document, files
    del document["extends"]
    base, base_files = _gathered(folder / STUDY_FILE, root, [*heirs, main.parent])
    overlay(base, document)
    return base, [*files, *base_files]


def _matching(folder: Path, pattern: str) -> list[Path]:
    """The files that an entry of `include` names, in the order of their names."""
    if PureWindowsPath(pattern).anchor or "**" in pattern or not Path(pattern).name:
        raise DefinitionError(f"{pattern} must name files by their path from the study folder.")
    found = [path for path in folder.glob(pattern) if path.is_file()]
    if not found:
        others = [path.relative_to(folder).as_posix() for path in folder.rglob("*.y*ml")]
        raise DefinitionError(Problem(f"There is no file {pattern}.", "", suggest(pattern, others)))
    return sorted(found, key=Path.as_posix)


def _merge(document: Keys, part: Keys) -> Iterator[Problem]:
    for key, value in part.items():
        place, present = part.places[key], document.get(key)
        if key == "include":
            yield Problem("Only study.yaml may include files.", place)
        elif key == "extends":
            yield Problem("Only study.yaml may extend a study.", place)
        elif present is None:
            document.put(key, value, place)
        elif isinstance(present, Items) and isinstance(value, Items):
            for index, item in enumerate(value):
                present.put(item, value.places[index])
        elif isinstance(present, Keys) and isinstance(value, Keys):
            for name, entry in value.items():
                if name in present:
                    cause = f"{name} is given twice; the first is at {present.places[name]}."
                    yield Problem(cause, value.places[name], "Keep one.")
                present.put(name, entry, value.places[name])
        else:
            yield Problem(f"{key} is given twice; the first is at {document.places[key]}.", place)


@dataclass
class _Expander:
    settings: Mapping[str, Any]
    budget: Budget = field(default_factory=Budget)
    problems: list[Problem] = field(default_factory=list)

    def value(self, node: Any, scope: Scope, place: str, depth: int) -> Any:
        self.budget.spend(depth, place)
        if isinstance(node, Keys):
            return self.keys(node, scope, depth + 1)
        if isinstance(node, Items):
            return self.items(node, scope, depth + 1)
        if isinstance(node, str) and "$" in node:
            return self.text(node, scope, place, depth + 1)
        return node

    def text(self, text: str, scope: Scope, place: str, depth: int) -> Any:
        whole = _REFERENCE.fullmatch(text)
        if whole and not whole[1]:
            return self.look_up(whole[2] or whole[3], scope, place, depth)

        def replacement(match: re.Match[str]) -> str:
            found = match[1] or self.look_up(match[2] or match[3], scope, place, depth)
            if isinstance(found, dict | list):
                cause = f"{match[0]} is not one value, so it cannot stand inside text."
                self.problems.append(Problem(cause, place))
            self.budget.spend(depth, place, len(str(found)) // 10)
            return "" if found is None else str(found)

        return _REFERENCE.sub(replacement, text)

    def look_up(self, reference: str, scope: Scope, place: str, depth: int) -> Any:
        """A setting is unfolded where it is used, so it may name the variables of a `for_each`."""
        name, *fields = reference.split(".")
        found: Any = {**self.settings, **scope}
        for index, part in enumerate((name, *fields)):
            if not isinstance(found, dict) or part not in found:
                remedy = suggest(part, found) if isinstance(found, dict) else ""
                cause = f"${reference} is not defined. (For a dollar sign, write $$.)"
                self.problems.append(Problem(cause, place, remedy))
                return None
            found = found[part]
            if index == 0 and name not in scope:
                found = self.value(found, scope, place, depth)
        return found

    def keys(self, node: Keys, scope: Scope, depth: int) -> Keys:
        result = Keys(node.place)
        if "use" in node:
            shared = self.value(node["use"], scope, node.places["use"], depth)
            for defaults in shared if isinstance(shared, list) else [shared]:
                if isinstance(defaults, Keys):
                    for key, value in defaults.items():
                        result.put(key, value, defaults.places[key])
                elif defaults is not None:
                    cause = "`use` takes a setting that holds keys and values, as in `use: $name`."
                    self.problems.append(Problem(cause, node.places["use"]))
        for key, value in node.items():
            if key != "use":
                place = node.places[key]
                name = self.value(key, scope, place, depth)
                name = str(name) if isinstance(name, dict | list) else name
                result.put(name, self.value(value, scope, place, depth), place)
        return result

    def items(self, node: Items, scope: Scope, depth: int) -> Items:
        result = Items(node.place)
        for index, item in enumerate(node):
            place = node.places[index]
            if isinstance(item, Keys) and "for_each" in item:
                body = _repeated_part(item)
                made = [
                    self.value(body, {**scope, **row}, place, depth)
                    for row in self.rows(item, scope, depth)
                ]
                spliced = "items" in item
            else:
                made, spliced = [self.value(item, scope, place, depth)], isinstance(item, str)
            for value in made:
                if spliced and isinstance(value, Items):
                    for position, each in enumerate(value):
                        result.put(each, value.places[position])
                else:
                    result.put(value, place)
        return result

    def rows(self, item: Keys, scope: Scope, depth: int) -> Iterator[Scope]:
        """A list of rows, or every combination of some named lists."""
        place = item.places["for_each"]
        table = self.value(item["for_each"], scope, place, depth)
        if "items" in item and len(item) > 2:
            self.problems.append(Problem("Beside `for_each` and `items` no other key fits.", place))
        if isinstance(table, dict) and all(isinstance(each, list) for each in table.values()):
            self.budget.spend(depth, place, prod(map(len, table.values())))
            yield from (dict(zip(table, row, strict=True)) for row in product(*table.values()))
        elif isinstance(table, list) and all(isinstance(row, dict) for row in table):
            yield from table
        elif table is not None or item["for_each"] is None:
            cause = "`for_each` takes rows, as [{week: 1}, {week: 2}], or lists, as {week: [1, 2]}."
            self.problems.append(Problem(cause, place))


def _repeated_part(item: Keys) -> Any:
    if "items" in item:
        return item["items"]
    body = Keys(item.place)
    for key, value in item.items():
        if key != "for_each":
            body.put(key, value, item.places[key])
    return body
