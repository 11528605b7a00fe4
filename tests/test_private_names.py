"""The source uses no private name of another library, which any of its releases may change."""

import ast
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("adam", "adamkit", "analysis", "define", "sdtm_maps", "studies", "tlf")
DOCUMENTED = {
    *("_asdict", "_fields", "_make", "_replace"),  # of a named tuple
    "_exit",  # of os
    "_Element",  # lxml's class of elements
    # The interface of pandas.api.extensions.
    *("_concat_same_type", "_from_factorized", "_from_sequence", "_get_common_dtype"),
    *("_reduce", "_values_for_argsort"),
}


@pytest.fixture(scope="module")
def trees():
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    return {path.relative_to(ROOT): ast.parse(path.read_bytes()) for path in files}


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in DOCUMENTED


def foreign_names(trees):
    """Private names that are imported from elsewhere, or read though we define them nowhere."""
    ours, read, imported = set(), set(), set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        match node:
            case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                ours.add(name)
            case ast.Attribute(value=ast.Name(id="self" | "cls"), attr=name, ctx=ast.Store()):
                ours.add(name)
            case ast.Attribute(attr=name):
                read.add(name)
            case ast.Call(func=ast.Name(id="getattr"), args=[_, ast.Constant(value=name), *_]):
                read.add(name)
            case ast.Import(names=names) | ast.ImportFrom(names=names):
                for each in names:
                    parts = f"{getattr(node, 'module', '')}.{each.name}".strip(".").split(".")
                    imported.update(() if parts[0] in PACKAGES else parts)
    return sorted(filter(is_private, read - ours | imported))


def overridden_names(own):
    """The private names of a class that a class of another library above it has too."""
    bases = (base for base in own.__mro__[1:] if base.__module__.split(".")[0] not in PACKAGES)
    inherited = {name for base in bases for name in vars(base)}
    written = (
        n for n, v in vars(own).items() if callable(v) or isinstance(v, property | classmethod)
    )
    return sorted(filter(is_private, inherited.intersection(written)))


def test_no_private_name_is_imported_or_read(trees):
    assert foreign_names(trees.values()) == []


def test_no_private_method_is_overridden(trees):
    found = {}
    for path, tree in trees.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and node.bases:
                module = import_module(".".join(path.with_suffix("").parts))
                if names := overridden_names(getattr(module, node.name)):
                    found[f"{path}: {node.name}"] = names
    assert found == {}


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("sheet._get_source()", "_get_source"),
        ("getattr(frame, '_mgr')", "_mgr"),
        ("from pandas._libs import lib", "_libs"),
        ("import scipy._lib", "_lib"),
        ("from pydantic import _internal", "_internal"),
    ],
)
def test_a_private_name_is_found(source, name):
    assert foreign_names([ast.parse(source)]) == [name]


def test_an_overridden_method_is_found():
    class Text(pd.api.extensions.ExtensionArray):
        def _where(self): ...

        def _own(self): ...

    assert overridden_names(Text) == ["_where"]
