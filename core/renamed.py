"""Keeps the import paths and names of earlier releases working. renamed.toml says where each one is today.

Every package of Shaftbook imports this module first. Using an old name gives a warning that names the new place.
"""

import sys
import tomllib
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial, update_wrapper
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from inspect import isclass, isfunction
from pathlib import Path
from types import ModuleType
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
        vars(module)["__getattr__"] = partial(_look_up, name)
        if name in _PARENTS:
            vars(module).setdefault("__path__", [])  # Only a package can have modules below it.
        for owner, renames in MEMBERS.get(name, {}).items():
            _add_old_attributes(getattr(module, owner), renames)


def _look_up(module: str, name: str) -> Any:
    names = NAMES.get(module, {})
    home = import_module(MODULES[module]) if module in MODULES and not name.startswith("__") else None
    if name == "__all__" and module in MODULES:
        return [*names, *(each for each in vars(import_module(MODULES[module])) if not each.startswith("_"))]
    if name in names:
        place = names[name]
    elif home and name in vars(home) and f"{module}.{name}" not in MODULES:
        place = f"{home.__name__}.{name}"
    else:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    _warn(f"{module}.{name}", place)
    new_module, _, new_name = place.rpartition(".")
    found = getattr(import_module(new_module), new_name)
    renames = MEMBERS.get(new_module, {}).get(new_name)
    return _with_old_arguments(found, renames) if renames and not isclass(found) else found


def _add_old_attributes(owner: Any, renames: Mapping[str, str]) -> None:
    if not isclass(owner):
        return
    for name, method in list(vars(owner).items()):
        if isfunction(method) and set(method.__code__.co_varnames) & set(renames.values()):
            setattr(owner, name, _with_old_arguments(method, renames))
    for old, new in renames.items():
        setattr(owner, old, _old_attribute(f"{owner.__name__}.{old}", f"{owner.__name__}.{new}"))


def _old_attribute(old: str, new: str) -> property:
    def read(instance: object) -> Any:
        _warn(old, new)
        return getattr(instance, new.rpartition(".")[2])

    return property(read)


def _with_old_arguments(function: Callable[..., Any], renames: Mapping[str, str]) -> Callable[..., Any]:
    def call(*args: Any, **kwargs: Any) -> Any:
        for old in renames.keys() & kwargs.keys():
            _warn(f"The argument {old} of {function.__qualname__}", renames[old])
            kwargs[renames[old]] = kwargs.pop(old)
        return function(*args, **kwargs)

    update_wrapper(call, function)
    del vars(call)["__wrapped__"]  # It takes more than the function's own signature says.
    return call


def _warn(old: str, new: str) -> None:
    warnings.warn(f"{old} is deprecated. Use {new}.", RenamedWarning, stacklevel=3)


sys.meta_path.insert(0, _Finder())
