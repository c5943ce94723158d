"""What can be exported from the workspace, by the ending of its suggested file name."""

from collections.abc import Callable
from typing import NamedTuple

from zwtui.engine.errors import InputError
from zwtui.engine.ranking.result import Ranking
from zwtui.files import results
from zwtui.render.page import plain
from zwtui.render.report import chart_lines
from zwtui.render.svg import gantt_svg
from zwtui.tui.state.workspace import Workspace

_MOST_ROWS = 10_000
_TEXT_WIDTH = 100
_Made = tuple[bytes, str]
"""The file, and a remark if it does not hold the whole list."""


class Export(NamedTuple):
    label: str
    make: Callable[[Workspace], _Made]


def _ranking(workspace: Workspace) -> tuple[Ranking, str]:
    ranking = workspace.ranking
    if ranking is None or not ranking.count:
        raise InputError("there is no ranking to export yet")
    return ranking, f", with the best {_MOST_ROWS:,}; zwtui rank --all lists every one" * (
        ranking.count > _MOST_ROWS
    )


def _csv(rows: results.Rows) -> bytes:
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    text = "".join(results.csv_chunks(rows))
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _workbook(workspace: Workspace) -> _Made:
    ranking, extent = _ranking(workspace)
    sheets = {
        "Ranking": results.ranking_rows(ranking, _MOST_ROWS),
        "Slack": results.slack_rows(workspace.schedule),
        "Timetable": results.timetable_rows(workspace.schedule),
    }
    return results.workbook_bytes(sheets), extent


def _json(workspace: Workspace) -> _Made:
    ranking, extent = _ranking(workspace)
    chunks = results.ranking_json(
        ranking, _MOST_ROWS, {"selected": results.schedule_data(workspace.schedule)}
    )
    return "".join(chunks).encode(), extent


def _ranking_csv(workspace: Workspace) -> _Made:
    ranking, extent = _ranking(workspace)
    return _csv(results.ranking_rows(ranking, _MOST_ROWS)), extent


def _chart_text(workspace: Workspace) -> _Made:
    return "".join(plain(line) + "\n" for line in chart_lines(workspace.schedule, _TEXT_WIDTH)).encode(), ""


def _chart_svg(workspace: Workspace) -> _Made:
    return gantt_svg(workspace.schedule, workspace.recipe.title or workspace.document.name).encode(), ""


EXPORTS = {
    "-results.xlsx": Export("Workbook (.xlsx): ranking, slack and timetable", _workbook),
    "-results.json": Export("JSON: ranking, slack and timetable", _json),
    "-ranking.csv": Export("CSV: ranking", _ranking_csv),
    "-slack.csv": Export("CSV: slack", lambda workspace: (_csv(results.slack_rows(workspace.schedule)), "")),
    "-timetable.csv": Export(
        "CSV: timetable", lambda workspace: (_csv(results.timetable_rows(workspace.schedule)), "")
    ),
    "-chart.txt": Export("Text: the chart", _chart_text),
    "-chart.svg": Export("SVG: the chart as a picture", _chart_svg),
}
