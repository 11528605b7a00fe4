"""Things that a study file names by a key, as it does analyses and plots: `summary: {of: AGE}`."""

import inspect
import pkgutil
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import ValidationError
from pydantic_core import InitErrorDetails, core_schema

from adam.settings import KeyPath, Settings, explain, unknown_key


class Kind(Settings):
    """The base of a family, such as that of the analyses."""

    key: ClassVar[str] = ""
    """Its name in a study file. By default, that of its class: KaplanMeier is kaplan_meier."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "key" not in vars(cls):
            cls.key = re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
        for name, hint in inspect.get_annotations(cls).items():
            is_key = "ClassVar" not in str(hint) and not name.startswith("_")
            if is_key and any(name in vars(base) for base in cls.__mro__[1:]):
                raise TypeError(
                    f"{cls.__name__} cannot have a key called {name}, as adamkit uses that name. "
                    "Rename the key or, to set the attribute, leave out its annotation."
                )


K = TypeVar("K", bound=Kind)


class Kinds(Generic[K]):
    """The members of a family. As pydantic metadata, it reads one from its key and settings."""

    def __init__(self, name: str, package: str, base: Callable[[], type[K]]) -> None:
        """The built-in ones are the classes that the files of `package` define.

        `base` gives their common class, which may itself hold members of the family.
        """
        self.name, self._package, self._base = name, package, base
        self._own: ContextVar[Mapping[str, type[K]] | None] = ContextVar(name, default=None)

    @cached_property
    def built_in(self) -> dict[str, type[K]]:
        files = pkgutil.iter_modules(import_module(self._package).__path__)
        names = [f"{self._package}.{file.name}" for file in files if not file.ispkg]
        return {
            key: kind
            for name in names
            for key, kind in self.among(vars(import_module(name)).values()).items()
            if kind.__module__ == name
        }

    @property
    def known(self) -> dict[str, type[K]]:
        return {**self.built_in, **(self._own.get() or {})}

    def is_ours(self, kind: type) -> bool:
        """Whether it is adamkit's, and not a user's own."""
        return kind.__module__.startswith(f"{self._package}.")

    def among(self, things: Iterable[object]) -> dict[str, type[K]]:
        """Those of these things that are of the family, but for any that only serve as a base."""
        return {
            each.key: each
            for each in things
            if inspect.isclass(each)
            and issubclass(each, self._base())
            and not (inspect.isabstract(each) or each.__name__.startswith("_"))
        }

    @contextmanager
    def including(self, own: Mapping[str, type[K]]) -> Iterator[None]:
        """Know a study's own as well, while its file is read."""
        token = self._own.set(own)
        try:
            yield
        finally:
            self._own.reset(token)

    def read(self, given: object) -> K:
        if isinstance(given, self._base()):
            return given
        if inspect.isclass(given):
            raise ValueError(f"Give an instance, as in {given.__name__}(...), and not the class.")
        known = self.known
        items = given if isinstance(given, dict) else {}
        if strays := [key for key in items if key not in known]:
            raise _error(((key,), unknown_key(key, items[key], [*known])) for key in strays)
        if len(stated := [key for key in items if items[key] is not None]) != 1:
            kinds = ", ".join(known)
            raise ValueError(f"Give exactly one of {kinds}, with its settings under it as keys.")
        key = stated[0]
        try:
            return known[key].model_validate(items[key])
        except ValidationError as error:
            faults = explain(error, known[key], key)
            raise _error(((key, *path), cause) for path, cause in faults) from None

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        """Only the maker of the editor's schema knows a study's own, so it fills this in."""
        return {"kinds": self.name}


def _error(faults: Iterable[tuple[KeyPath, str]]) -> ValidationError:
    details: list[InitErrorDetails] = [
        {"type": "value_error", "loc": path, "input": None, "ctx": {"error": ValueError(cause)}}
        for path, cause in faults
    ]
    return ValidationError.from_exception_data("kinds", details)
