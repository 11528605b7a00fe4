"""Runs a study's Python files, which may import the modules that lie beside them.

Those modules belong to the study: two studies in one process each have their own, an edit is seen
by the next build, and no cache is left in the folder.
"""

import ast
import builtins
import hashlib
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from adam.user_code import running_user_code
from adamkit.workspace.packages import PACKAGES


class StudyCode:
    """The Python of one study folder. Each file is run once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._prefix = f"_study_{hashlib.sha256(bytes(folder.resolve())).hexdigest()[:12]}"
        self._modules: dict[str, ModuleType] = {}
        self._builtins = {**vars(builtins), "__import__": self._import}

    def files(self, path: Path) -> list[Path]:
        """The file and all that it may import from the folder, even inside a function."""
        found, waiting = {path: None}, [path]
        while waiting:
            for name in _imported_names(waiting.pop()):
                if not (start := self._path_of(name)):
                    continue
                is_package = start.name == "__init__.py" or start.is_dir()
                for file in sorted((self._folder / name).rglob("*.py")) if is_package else [start]:
                    if file not in found:
                        found[file] = None
                        waiting.append(file)
        return list(found)

    def run(self, path: Path) -> ModuleType:
        return self._modules.get(path.stem) or self._load(path.stem, path)

    def _path_of(self, name: str) -> Path | None:
        """Python's own modules and ours come first, whatever lies in the folder."""
        if name.partition(".")[0] in (*sys.stdlib_module_names, *PACKAGES):
            return None
        base = self._folder.joinpath(*name.split("."))
        for path in (base / "__init__.py", base.with_name(f"{base.name}.py")):
            if path.is_file():
                return path
        # A folder of data may have the name of an installed package.
        return base if base.is_dir() and any(base.glob("*.py")) else None

    def _module(self, name: str) -> ModuleType:
        if name not in self._modules:
            parent, _, own = name.rpartition(".")
            package = self._module(parent) if parent else None
            if not (path := self._path_of(name)):
                raise ModuleNotFoundError(f"No module named {name!r} lies beside the study")
            module = self._modules.get(name) or self._load(name, path)
            if package:
                setattr(package, own, module)
        return self._modules[name]

    def _load(self, name: str, path: Path) -> ModuleType:
        module = self._modules[name] = ModuleType(f"{self._prefix}.{name}")
        sys.modules[module.__name__] = module  # where pydantic and inspect look for it
        is_package = path.name == "__init__.py" or path.is_dir()
        package = name if is_package else name.rpartition(".")[0]
        vars(module).update(__file__=str(path), __builtins__=self._builtins, _package=package)
        if path.is_file():
            with running_user_code(path):
                exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
        return module

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        if level:
            package = str((globals or {}).get("_package", "")).split(".")
            if not package[0] or level > len(package):
                raise ImportError("Import a module beside the study by its name, with no dot")
            name = ".".join(filter(None, [*package[: len(package) - level + 1], name]))
        elif not self._path_of(name.partition(".")[0]):
            return builtins.__import__(name, globals, locals, fromlist or (), level)
        module = self._module(name)
        for each in fromlist or ():
            if not hasattr(module, each) and self._path_of(f"{name}.{each}"):
                self._module(f"{name}.{each}")
        return module if fromlist else self._module(name.partition(".")[0])


def syntax_of(path: Path) -> Iterator[ast.AST]:
    """Nothing, if the file is not Python: running it will say why."""
    with suppress(SyntaxError, ValueError):
        yield from ast.walk(ast.parse(path.read_bytes()))


def _imported_names(path: Path) -> Iterator[str]:
    for node in syntax_of(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
