"""A user's class as a plain value, which pickles to any worker and says what its part in a run's key is."""

import importlib
import inspect
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

from pipeline.spec.own import blame
from pipeline.spec.own.importer import digest, import_from


@dataclass(frozen=True)
class Code:
    """`module:name`, with the text of its files if they lie beside the sweep."""

    module: str
    name: str
    files: tuple[tuple[str, str], ...]
    """Relative path and text. Empty for an installed module."""
    digest: str
    """Of those files, or of the installed files that define the class and its bases."""

    @classmethod
    def find(cls, module: str, name: str, files: dict[str, str]) -> "Code":
        found = _attribute(module, name, tuple(files.items()))
        return cls(module, name, tuple(files.items()), digest(files) if files else _installed_digest(found))

    @property
    def reference(self) -> str:
        return f"{self.module}:{self.name}"

    def load(self) -> Any:
        """The class, imported in this process."""
        return _load(self)


def import_own(module: str, files: dict[str, str]) -> Any:
    if files:
        return import_from(files, module)
    blame.OWN_PACKAGES.add(module.partition(".")[0])
    return importlib.import_module(module)


def _attribute(module: str, name: str, files: tuple[tuple[str, str], ...]) -> Any:
    return reduce(getattr, name.split("."), import_own(module, dict(files)))


@cache
def _load(code: Code) -> Any:
    found = _attribute(code.module, code.name, code.files)
    if not code.files and _installed_digest(found) != code.digest:
        raise ImportError(f"{code.reference} is installed here in another version than where the sweep was read")
    return found


def _installed_digest(found: type) -> str:
    texts = {}
    for cls in found.__mro__:
        module = inspect.getmodule(cls)
        if module and cls.__module__.partition(".")[0] == found.__module__.partition(".")[0]:
            try:
                texts[cls.__module__] = inspect.getsource(module)
            except (OSError, TypeError):  # compiled code has no text
                texts[cls.__module__] = str(getattr(module, "__version__", ""))
    return digest(texts)
