"""A hash of what a function does, so that a study notices an edit and makes its runs again.

It covers the function's code and defaults, and whatever that names in turn: functions, classes, modules and plain
values. Installed packages count only by their names. To include too much costs a repeated run, and to miss something
gives stale results.
"""

from __future__ import annotations

import argparse
import dis
import enum
import functools
import hashlib
import inspect
import itertools
import numbers
import os
import site
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from decimal import Decimal

from ._frames import as_table, is_frame

_INSTALLED = (
    sysconfig.get_path("stdlib"),
    *site.getsitepackages(),
    site.getusersitepackages(),
    os.path.dirname(__file__) + os.sep,
)
_PLAIN = (type(None), str, bytes, numbers.Number, Decimal, range, enum.Enum, os.PathLike)
# What a function calls these on is its own log or cache, and no setting.
_GROWING = {"append", "add", "extend", "setdefault"}


def fingerprint(function: object) -> str:
    """The same in every process for the same code and values, under one version of Python."""
    digest = hashlib.sha256()
    try:
        for part in _parts(function, {}):
            digest.update(part.encode(errors="backslashreplace") + b"\0")
    except RecursionError:
        # What cannot be compared is never taken for unchanged.
        digest.update(os.urandom(16))
    return digest.hexdigest()


def _parts(value: object, seen: dict[int, object]) -> Iterator[str]:
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, set | frozenset):
        yield from sorted("".join(_parts(entry, dict(seen))) for entry in value)
    elif isinstance(value, tuple) or id(value) not in seen:
        # Holding the value keeps its id from being used again.
        seen[id(value)] = value
        yield type(value).__qualname__
        for member in _members(value):
            yield from _parts(member, seen)
        yield "end"


def _members(value: object) -> Iterator[object]:
    if isinstance(value, tuple | list):
        yield from value
    elif isinstance(value, Mapping):
        yield from value.items()
    elif isinstance(value, functools.partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, types.MethodType):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, staticmethod | classmethod):
        yield value.__func__
    elif isinstance(value, types.CodeType):
        yield from (value.co_code, value.co_consts, value.co_names)
    elif isinstance(value, types.FunctionType) and not value.__code__.co_filename.startswith(_INSTALLED):
        yield from (value.__code__, value.__defaults__, value.__kwdefaults__, _named_by(value))
    elif isinstance(value, types.ModuleType | type):
        yield value.__name__
        if _is_users(value):
            yield {name: it for name, it in vars(value).items() if _is_content(name, it)}
        if isinstance(value, type):
            yield value.__bases__
    elif hasattr(value, "dtype") and hasattr(value, "tolist"):
        yield value.tolist()
    elif is_frame(value):
        yield as_table(value)
    elif isinstance(value, types.SimpleNamespace | argparse.Namespace):
        yield vars(value)
    elif _is_users(type(value)):
        yield from (type(value), getattr(value, "__dict__", None))
        slots = inspect.getmembers(type(value), inspect.ismemberdescriptor)
        yield {name: getattr(value, name, None) for name, _ in slots}
    else:
        # A decorator of an installed package, such as functools.cache, holds the user's function.
        yield from (getattr(value, "__qualname__", None), getattr(value, "__dict__", {}).get("__wrapped__"))


def _is_content(name: str, value: object) -> bool:
    return not name.startswith("__") or isinstance(value, types.FunctionType)


def _is_users(value: types.ModuleType | type) -> bool:
    module = sys.modules.get(value.__module__) if isinstance(value, type) else value
    if module is None or module.__name__ == "__main__":
        return True
    file = getattr(module, "__file__", None)
    return isinstance(file, str) and not file.startswith(_INSTALLED)


def _named_by(function: types.FunctionType) -> dict[str, object]:
    """The global and enclosed values that `function` reads, but does not change."""
    known = dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            known[name] = cell.cell_contents
        except ValueError:
            known.pop(name, None)
    read, changed = {}, set()
    for step, following in itertools.pairwise(_instructions(function.__code__)):
        if step.opname in ("STORE_GLOBAL", "STORE_DEREF"):
            changed.add(step.argval)
        elif step.opname in ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_NAME") and step.argval in known:
            read[step.argval] = known[step.argval]
            is_growing = following.opname in ("LOAD_ATTR", "LOAD_METHOD") and following.argval in _GROWING
            if is_growing and isinstance(known[step.argval], list | set | dict):
                changed.add(step.argval)
    return {name: value for name, value in read.items() if name not in changed}


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)
