"""The exports, made from the workspace."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from zwtui import exports
from zwtui.tui.state.workspace import Workspace


class Export(NamedTuple):
    label: str
    make: Callable[[Workspace], tuple[bytes, str]]


def _make(export: exports.Export, workspace: Workspace) -> tuple[bytes, str]:
    title = workspace.recipe.title or workspace.document.name
    return export.make(exports.Findings(workspace.schedule, workspace.ranking, title)), ""


EXPORTS = {ending: Export(each.label, partial(_make, each)) for ending, each in exports.EXPORTS.items()}
