"""The sweeps that come with the package."""

from pathlib import Path

from pipeline.spec.errors import BadInput, quote, suggest


def shipped_sweeps() -> dict[str, Path]:
    """By name. A wheel holds them inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parents[1]
    folder = package / "sweeps" if (package / "sweeps").is_dir() else package.parent / "sweeps"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_sweep(sweep: str | Path) -> Path:
    """The file that a path or a shipped name stands for. A file of that name wins; a folder does not."""
    path, shipped = Path(sweep), shipped_sweeps()
    try:
        if path.exists() and not path.is_dir():
            return path
        if str(sweep) in shipped:
            return shipped[str(sweep)]
        if path.is_dir():
            raise BadInput(f"{sweep}: is a folder, not a sweep file")
        beside = [str(other) for other in sorted(path.parent.glob("*.y*ml"))]
    except OSError as error:
        raise BadInput(f"{quote(str(sweep))}: cannot be read: {error.strerror}") from None
    raise BadInput(f"{sweep}: no such file and no such shipped sweep; {suggest(str(sweep), [*shipped, *beside])}")
