"""Importing modules from their text.

Each set of files becomes a package of its own, named after their content. Two sweeps may then both have a
`mine.py`, and a worker that met yesterday's version never runs it in place of today's.
"""

import builtins
import hashlib
import importlib
import json
import linecache
import sys
from collections.abc import Mapping, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from pipeline.spec.own.sources import candidates

PACKAGE_PREFIX = "_corral_own_"


def digest(files: Mapping[str, str]) -> str:
    return hashlib.sha256(json.dumps(dict(files), sort_keys=True).encode()).hexdigest()[:32]


def import_from(files: Mapping[str, str], module: str) -> ModuleType:
    """Run `module`, once in a process. The others among `files` are what its import statements find first."""
    package = PACKAGE_PREFIX + digest(files)
    if package not in sys.modules:
        sys.meta_path.insert(0, _Importer(package, files))
    return importlib.import_module(f"{package}.{module}")


class _Importer(MetaPathFinder, Loader):
    def __init__(self, package: str, files: Mapping[str, str]) -> None:
        self._package, self._files = package, files
        self._top_level = {path.partition("/")[0].removesuffix(".py") for path in files}

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, module = fullname.partition(".")
        if package != self._package:
            return None
        file = next((file for file in candidates(module) if file in self._files), None)
        is_folder = not module or any(other.startswith(module.replace(".", "/") + "/") for other in self._files)
        return ModuleSpec(fullname, self, origin=file, is_package=is_folder) if file or is_folder else None

    def exec_module(self, module: ModuleType) -> None:
        file = module.__spec__ and module.__spec__.origin
        if file:
            text = self._files[file]
            linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)  # for tracebacks
            vars(module).update(__file__=file, __builtins__=vars(builtins) | {"__import__": self._import})
            exec(compile(text, file, "exec", dont_inherit=True), vars(module))

    def _import(self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        first = name.partition(".")[0]
        if level or first not in self._top_level or first in sys.stdlib_module_names:
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self._package}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{self._package}.{first}"]
