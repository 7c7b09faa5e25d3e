"""Collecting a module beside the sweep, with the modules there that it imports, so that they can travel as text."""

import ast
import sys
from collections.abc import Callable, Iterator
from importlib.util import decode_source
from pathlib import Path

from pipeline.spec.errors import BadInput

Lookup = Callable[[str], str | None]
"""The text of the file at a relative path, or None if there is none."""

_OURS = ("corral", "pipeline")


def read_beside(folder: Path, relative: str) -> str | None:
    """A source file as Python reads it, so that neither its encoding nor its line ends are part of a run's key."""
    path = folder / relative
    try:
        return decode_source(path.read_bytes()) if path.is_file() else None
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}") from None
    except (SyntaxError, UnicodeDecodeError):
        raise BadInput(f"{path}: unknown encoding; save the file as UTF-8") from None


def candidates(module: str) -> tuple[str, str]:
    """Where a module may lie, in Python's order."""
    stem = module.replace(".", "/")
    return f"{stem}/__init__.py", f"{stem}.py"


def gather(module: str, lookup: Lookup) -> dict[str, str]:
    """The files that importing `module` needs, by relative path. Empty if it is not beside the sweep."""
    files: dict[str, str] = {}
    waiting, seen = [module], set()
    while waiting:
        name = waiting.pop()
        first = name.partition(".")[0]
        if not name or name in seen or first in _OURS or (first in sys.stdlib_module_names and name != module):
            continue
        seen.add(name)
        for path in candidates(name):
            if (text := lookup(path)) is not None:
                files[path] = text
                waiting += [*_parents(name), *_imports(path, text)]
                break
    return dict(sorted(files.items()))


def _parents(module: str) -> Iterator[str]:
    while module := module.rpartition(".")[0]:
        yield module


def _imports(path: str, text: str) -> Iterator[str]:
    """Every name in an import statement that could be a module, also inside functions."""
    try:
        tree = ast.parse(text, path)
    except (SyntaxError, ValueError):
        return  # importing it reports the mistake, with its line
    folders = path.split("/")[:-1]
    for statement in ast.walk(tree):
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            package = folders[: len(folders) - statement.level + 1] if statement.level else []
            origin = [*package, *filter(None, [statement.module])]
            yield ".".join(origin)
            yield from (".".join([*origin, alias.name]) for alias in statement.names if alias.name != "*")
