"""The version of the store's format."""

import json
from pathlib import Path

from pipeline.spec.errors import BadInput

FORMAT_VERSION = 1


def refuse_newer(version: object, path: Path) -> None:
    """Stop before anything is read from, or written beside, a file that a later release wrote."""
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise BadInput(
            f"{path} has format version {version}, which is newer than this release of corral-bandits can read "
            f"(version {FORMAT_VERSION}). Upgrade corral-bandits, or use another folder. Nothing was changed."
        )


def refuse_newer_folder(folder: Path) -> None:
    for path in (folder / "shards" / "sweep.json", folder / "manifest.json"):
        try:
            version = json.loads(path.read_bytes())["format_version"]
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            continue
        refuse_newer(version, path)
