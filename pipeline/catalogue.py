"""`corral list`: all that a sweep file can name, read from the same definitions that check it."""

import inspect
from collections.abc import Iterator
from dataclasses import MISSING
from typing import Any, get_args

import yaml
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from corral.learners.base import Learner
from corral.masters.base import Master
from corral.problems.base import Problem
from corral.problems.rewards import Rewards
from corral.settings import Kind, Option, Settings, options_of
from pipeline.spec.reader import kinds_of
from pipeline.spec.shipped import shipped_sweeps
from pipeline.views.base import View

_FAMILIES: dict[str, type[Kind]] = {
    "Learners": Learner,
    "Masters": Master,
    "Problems": Problem,
    "Rewards": Rewards,
    "Views": View,
}


def show(console: Console) -> None:
    """Print every kind with its options and their defaults, and then the shipped sweeps."""
    for heading, family in _FAMILIES.items():
        console.print(Text(heading, "bold underline"))
        for name, cls in kinds_of(family).items():
            summary = (inspect.getdoc(cls) or "").partition("\n")[0]
            console.print(Padding(Text.assemble((name, "bold"), "  ", summary), (0, 0, 0, 2), expand=False))
            _print_rows(console, list(_option_rows(cls)), indent=6)
        console.print()
    console.print(Text("Shipped sweeps", "bold underline"))
    sweeps = {name: yaml.safe_load(path.read_bytes()) for name, path in shipped_sweeps().items()}
    rows = [(name, sweep.get("question") or sweep.get("description", "")) for name, sweep in sweeps.items()]
    _print_rows(console, rows, indent=2)
    console.print(Text("\nA learner or a master may also be a class of your own: `kind: module:Class`."))


def _print_rows(console: Console, rows: list[tuple[str, str]], indent: int) -> None:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="cyan", overflow="fold", max_width=36)
    table.add_column(overflow="fold")
    for name, text in rows:
        table.add_row(Text(name), Text(text.strip()))
    if rows:
        console.print(Padding(table, (0, 0, 0, indent), expand=False))


def _option_rows(cls: type[Settings], prefix: str = "") -> Iterator[tuple[str, str]]:
    """An option as it would be written with its default; the options of a list's entries follow the list."""
    for option in options_of(cls):
        name = prefix + ("kind" if option.about.inline else option.name)
        default = " (required)" if option.default is MISSING else f": {_written(option.default)}"
        yield name + default, f"{option.about.text} {_allowed(option)}"
        for inner in _types_in(option.type):
            if isinstance(inner, type) and issubclass(inner, Settings) and not issubclass(inner, Kind):
                yield from _option_rows(inner, f"{name}.N.")


def _allowed(option: Option) -> str:
    about = option.about
    bounds = {"at least": about.at_least, "above": about.above, "at most": about.at_most, "below": about.below}
    limits = ", ".join(f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None)
    names = " | ".join(name for name in _types_in(option.type) if isinstance(name, str))
    return f"[{'; '.join(filter(None, [limits, names]))}]" if limits or names else ""


def _types_in(expected: Any) -> Iterator[Any]:
    """The type itself and all that it is made of, literal values too."""
    yield expected
    for member in get_args(expected):
        yield from _types_in(member)


def _written(value: Any) -> str:
    if isinstance(value, Kind):
        changed = [option.name for option in options_of(type(value)) if getattr(value, option.name) != option.default]
        options = "".join(f", {name}: {_written(getattr(value, name))}" for name in changed)
        return f"{{kind: {value.kind}{options}}}" if options else value.kind
    if isinstance(value, tuple):
        return f"[{', '.join(map(_written, value))}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"{value:.12g}" if isinstance(value, float) else str(value) or '""'
