"""Finding the line of a user's own code that an error came from."""

import inspect
import traceback
from pathlib import Path
from typing import Any

from corral.learners.simple import BadAnswer
from pipeline.spec.own.importer import PACKAGE_PREFIX

OWN_PACKAGES: set[str] = set()
"""The installed packages from which this process has taken a user's class."""


def explain(error: BaseException) -> str | None:
    """The error with the user's file and line, or None if their code had no part in it."""
    place, reason = None, str(error)
    for frame, line in traceback.walk_tb(error.__traceback__):
        if _is_own(module := frame.f_globals.get("__name__", "")):
            place = f"{_file(module, frame.f_code.co_filename)}, line {line}, in {frame.f_code.co_name}"
    if isinstance(error, BadAnswer):
        return f"{where_defined(error.method)}: {reason}"
    if isinstance(error, SyntaxError) and error.filename and not error.filename.startswith("<"):
        place, reason = f"{error.filename}, line {error.lineno}", error.msg
    return f"{place}: {type(error).__name__}: {reason}".removesuffix(": ") if place else None


def where_defined(thing: Any) -> str:
    """The file and the first line of a function, a method or a class."""
    if isinstance(thing, type):
        methods = [method for cls in thing.__mro__ for method in vars(cls).values() if inspect.isfunction(method)]
        written = [method for method in [thing.__init__, *methods] if _is_written(method)]  # type: ignore[misc]
        return where_defined(written[0]) if written else _file(thing.__module__, _file_of(thing))
    if not _is_written(thing):
        return str(getattr(thing, "__qualname__", thing))
    code = inspect.unwrap(thing).__code__
    return f"{_file(thing.__module__, code.co_filename)}, line {code.co_firstlineno}"


def _is_written(function: Any) -> bool:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return code is not None and not code.co_filename.startswith("<") and not function.__module__.startswith("corral.")


def _file_of(cls: type) -> str:
    return str(getattr(inspect.getmodule(cls), "__file__", cls.__module__))


def _is_own(module: str) -> bool:
    return module.startswith(PACKAGE_PREFIX) or module.partition(".")[0] in OWN_PACKAGES


def _file(module: str, path: str) -> str:
    """Relative to the sweep or to where packages are installed, since the message goes into the report."""
    if module.startswith(PACKAGE_PREFIX):
        return path
    return "/".join(Path(path).parts[-(module.count(".") + 1 + path.endswith("__init__.py")) :])
