"""`never` is about the sequence, so on twin units its pair can still meet."""

import pytest

import zwtui

ROWS = ["Product,Mix,Cook", "Black,1,5", "Red,1,5", "White,1,5"]
FLAGS = ["--parallel", "Cook=2", "--never", "Black,White"]
WARNINGS = ["White follows Black on Cook #1", "a changeover can price"]


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_show_warns_on_standard_error(run, table, form):
    code, out, err = run("show", table(*ROWS), *FLAGS, "--sequence", "Black,Red,White", "--format", form)
    assert (code, "follows" in out) == (0, False)
    assert all(text in err for text in WARNINGS)


@pytest.mark.parametrize("name", ["chart.txt", "chart.svg"])
def test_an_exported_chart_warns(run, table, tmp_path, name):
    run.out("show", table(*ROWS), *FLAGS, "--sequence", "Black,Red,White", "--output", tmp_path / name)
    assert all(text in (tmp_path / name).read_text() for text in WARNINGS)


def test_the_charts_in_python_warn(table):
    recipe = zwtui.load(table(*ROWS), parallel={"Cook": 2}, never=[("Black", "White")])
    plan = zwtui.schedule(recipe, ["Black", "Red", "White"])
    assert all(text in chart for text in WARNINGS for chart in (plan.chart(), plan.svg()))


@pytest.mark.parametrize(
    ("flags", "sequence"),
    [(FLAGS, "White,Red,Black"), (FLAGS[2:], "Black,Red,White"), (FLAGS, "Red,Black,White")],
)
def test_no_warning_of_a_pair_that_does_not_meet_or_that_breaks_the_rule(run, table, flags, sequence):
    assert "follows" not in run("show", table(*ROWS), *flags, "--sequence", sequence)[2]
