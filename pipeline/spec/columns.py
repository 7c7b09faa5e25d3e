"""How the grid appears in the tables: a name for each axis, and a plain value for each of its values."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pipeline.spec.axes import Axis
from pipeline.spec.errors import quote
from pipeline.spec.model import GridValue
from pipeline.spec.spelling import Spelling
from pipeline.spec.tree import join

TABLE_COLUMNS = frozenset(
    {"group", "master", "other", "horizon", "runs", "seed", "t", "learner"}
    | {"regret", "realised_regret", "best_share", "best_share_mean", "pulls_mean", "weight_mean", "win_share"}
    | {f"{of}_{figure}" for of in ("regret", "difference") for figure in ("mean", "sd", "ci_low", "ci_high", "median")}
)
"""The names that the tables keep for their own columns."""


def column_names(axes: Sequence[Axis]) -> tuple[str, ...]:
    """The last step of each path, or the whole path where that would clash or is no plain word."""
    uses = Counter(axis.steps[-1] for axis in axes)
    return tuple(
        last if uses[last] == 1 and re.fullmatch(r"\w[\w -]*", last) and last not in TABLE_COLUMNS else path
        for last, path in ((axis.steps[-1], axis.path) for axis in axes)
    )


def column_values(axis: Axis, spelling: Spelling) -> dict[int, GridValue]:
    """The axis's distinct values by index, all of one type. Call it once the values have been read."""
    key = join("grid", axis.path)
    plain = [spelling.to_json(value, key) for value in axis.values]
    labels = [label and spelling.label(label, join(key, "label")) for label in axis.labels]
    first: dict[GridValue, int] = {}
    for index, name in enumerate(_of_one_type([label or value for label, value in zip(labels, plain, strict=True)])):
        earlier = first.setdefault(name, index)
        if earlier != index and (labels[index] or labels[earlier] or plain[index] != plain[earlier]):
            raise (axis.labels[index] or axis.values[index]).error(key, f"repeated label {quote(str(name))}")
    return {index: name for name, index in first.items()}


def _of_one_type(values: list[Any]) -> list[GridValue]:
    types = {type(value) for value in values}
    if types == {int, float}:
        return [float(value) for value in values]
    return values if len(types) == 1 and types <= {bool, int, float} else [_in_words(value) for value in values]


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        options = ", ".join(f"{name}={_in_words(item)}" for name, item in sorted(value.items()) if name != "kind")
        return f"{value.get('kind', '')}({options})" if options else str(value.get("kind", "()"))
    if isinstance(value, list):
        return f"[{', '.join(map(_in_words, value))}]"
    return value if isinstance(value, str) else "none" if value is None else json.dumps(value)
