"""Keeps the import paths and names of earlier releases working. renamed.toml says where each one is today.

Every package of Shaftbook imports this module first. Using an old name gives a warning that names the new place.
"""

import sys
import tomllib
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

_TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
MODULES: dict[str, str] = _TABLE["modules"]
NAMES: dict[str, dict[str, str]] = _TABLE["names"]
MEMBERS: dict[str, dict[str, dict[str, str]]] = _TABLE["members"]
_PARENTS = {module.rpartition(".")[0] for module in MODULES}


class RenamedWarning(DeprecationWarning):
    """A name of an earlier release was used."""


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _Loader(None))
        if name not in NAMES and name not in MEMBERS and name not in _PARENTS:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec:
            spec.loader = _Loader(spec.loader)
        return spec


class _Loader(Loader):
    """Loads a module of today, or an empty one in place of one that is gone, and adds the old names to it."""

    def __init__(self, source_loader: Any) -> None:
        self._source_loader = source_loader

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if self._source_loader:
            assert module.__spec__
            module.__loader__ = module.__spec__.loader = self._source_loader
            self._source_loader.exec_module(module)
        else:
            _warn(name, MODULES[name])
            vars(module)["__dir__"] = partial(_all_names, name)
        vars(module)["__getattr__"] = partial(_look_up, name)
        if name in _PARENTS:
            vars(module).setdefault("__path__", [])  # Only a package can have modules below it.
        for owner, renames in MEMBERS.get(name, {}).items():
            found = getattr(module, owner)
            if isinstance(found, type):
                for old, new in renames.items():
                    setattr(found, old, _old_attribute(owner, old, new))


def _look_up(module: str, name: str) -> Any:
    """Stands as the module's `__getattr__`, which Python asks for the names that it lacks."""
    if name == "__all__":  # for `from module import *`
        return [each for each in _all_names(module) if not each.startswith("_")]
    if name.startswith("__") or name not in _places(module):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    place = _places(module)[name]
    _warn(f"{module}.{name}", place)
    return _as_released(place)


def _all_names(module: str) -> list[str]:
    return [*vars(sys.modules[module]), *_places(module)]


def _places(module: str) -> dict[str, str]:
    """Where each of the module's old names is today."""
    places = {}
    home = MODULES.get(module)
    if home and "*" not in home:
        places = {name: f"{home}.{name}" for name in vars(import_module(home)) if f"{module}.{name}" not in MODULES}
        places |= NAMES.get(home, {})
    return places | NAMES.get(module, {})


def _as_released(place: str) -> Any:
    """The thing at this place, made to take its old arguments too. Code that uses only new names pays nothing."""
    module, _, name = place.rpartition(".")
    found = getattr(import_module(module), name)
    renames = MEMBERS.get(module, {}).get(name)
    if not renames:
        return found
    if not isinstance(found, type):
        return _with_old_arguments(found, renames)
    for method in list(vars(found)):
        function = getattr(found, method, None)
        if isinstance(function, FunctionType) and set(function.__code__.co_varnames) & set(renames.values()):
            setattr(found, method, _with_old_arguments(function, renames))
    return found


def _old_attribute(owner: str, old: str, new: str) -> property:
    def read(instance: object) -> Any:
        _warn(f"{owner}.{old}", f"{owner}.{new}")
        return getattr(instance, new)

    def write(instance: object, value: Any) -> None:
        _warn(f"{owner}.{old}", f"{owner}.{new}")
        setattr(instance, new, value)

    return property(read, write)


def _with_old_arguments(function: Callable[..., Any], renames: Mapping[str, str]) -> Callable[..., Any]:
    def call(*args: Any, **kwargs: Any) -> Any:
        for old in renames.keys() & kwargs.keys():
            _warn(f"The argument {old} of {function.__qualname__}", renames[old])
            kwargs[renames[old]] = kwargs.pop(old)
        return function(*args, **kwargs)

    return call


def _warn(old: str, new: str) -> None:
    warnings.warn(f"{old} is deprecated. Use {new}.", RenamedWarning, stacklevel=3)


sys.meta_path.insert(0, _Finder())
