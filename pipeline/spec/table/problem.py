"""The problem `table`, which becomes the core's `arms` as soon as it is read."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from corral.learners.base import Learner
from corral.problems.arms import Arms, Member
from corral.problems.rewards import Bernoulli, Rewards
from corral.settings import About, SettingError, Settings
from pipeline.spec.errors import quote
from pipeline.spec.spelling import Spelling
from pipeline.spec.table.rows import Row, rows_of_file, rows_of_tree
from pipeline.spec.tree import Node, join

_BERNOULLI = Bernoulli()


@dataclass(frozen=True, kw_only=True)
class Table(Settings):
    """Arms from a CSV file with the columns learner, arm, and either mean or trials and successes."""

    path: Annotated[str, About("The table, relative to the sweep file.")]
    learner: Annotated[Learner | None, About("The algorithm of every learner that has no `kind` in the table.")] = None
    rewards: Annotated[Rewards, About("How rewards are drawn around an arm's mean.")] = _BERNOULLI


class Tables:
    """The tables of one sweep, each read once. Those that the sweep itself holds under `tables` need no file."""

    def __init__(self, folder: Path | None, held: Node | None, spelling: Spelling) -> None:
        self._folder = folder
        self._rows = {
            path: rows_of_tree(node, join("tables", path), spelling)
            for path, node in (held.as_mapping("tables") if held else {}).items()
        }
        self._learners: dict[str, list[list[Row]]] = {}

    def to_json(self) -> dict[str, Any]:
        return {path: [row.to_json() for row in self._rows[path]] for path in self._learners}

    def arms(self, table: Table, node: Node, key: str, read_learner: Callable[[Node], Learner]) -> Arms:
        """The problem that `table`, written at `node`, stands for."""
        if table.path not in self._learners:
            self._learners[table.path] = _by_learner(
                self._read(table.path, node.get("path") or node, join(key, "path"))
            )
        groups = self._learners[table.path]
        learners = [_learner_of(rows, read_learner) or table.learner for rows in groups]
        members = []
        for learner, rows in zip(learners, groups, strict=True):
            if learner is None:
                reason = f"missing, and the table gives no kind for {quote(rows[0].learner)}; add `learner: ucb1`, say"
                raise node.error(join(key, "learner"), reason)
            means, arm_names = tuple(row.mean for row in rows), tuple(row.arm for row in rows)
            members.append(Member(learner=learner, means=means, name=rows[0].learner, arm_names=arm_names))
        try:
            return Arms(learners=tuple(members), rewards=table.rewards)
        except SettingError as error:
            match error.path:
                case ("learners", int(member), "means", int(arm)):
                    raise groups[member][arm].error("mean", error.reason) from None
                case ("learners", int(member), *_):
                    raise groups[member][0].error("learner", error.reason) from None
            raise node.error(key, error.reason) from None

    def _read(self, path: str, node: Node, key: str) -> list[Row]:
        if path not in self._rows:
            if self._folder is None:
                raise node.error(key, f"the table {quote(path)} is not among the sweep's `tables`")
            file = self._folder / path.replace("\\", "/")
            try:
                found = file.is_file()
            except OSError:
                found = False
            if not found:
                raise node.error(key, f"there is no file {str(file)!r}; the path is relative to the sweep file")
            self._rows[path] = rows_of_file(file)
        return self._rows[path]


def _by_learner(rows: list[Row]) -> list[list[Row]]:
    """Learners in the order of their first rows, each with its arms in the order of theirs."""
    groups: dict[str, dict[str, Row]] = {}
    for row in rows:
        arms = groups.setdefault(unicodedata.normalize("NFKC", row.learner).casefold().rstrip(".,;: "), {})
        first = next(iter(arms.values()), row)
        if first.learner != row.learner:
            reason = f"{quote(row.learner)} is ambiguous: is it the same as {quote(first.learner)} above?"
            raise row.error("learner", reason)
        if arms.setdefault(row.arm, row) is not row:
            raise row.error("arm", f"repeated arm: {quote(row.learner)} has {quote(row.arm)} in an earlier row too")
    return [list(arms.values()) for arms in groups.values()]


def _learner_of(rows: list[Row], read_learner: Callable[[Node], Learner]) -> Learner | None:
    """The algorithm that a learner's rows name. One row is enough."""
    chosen = None
    for row in rows:
        if row.kind:
            learner = read_learner(Node(row.kind, f"{row.place}, column kind"))
            if (chosen := chosen or learner) != learner:
                reason = f"{quote(row.learner)} is {chosen.kind} in an earlier row, and cannot be {quote(row.kind)} too"
                raise row.error("kind", reason)
    return chosen
