"""Layouts and languages that no list of words covers: each is read rightly, or raises a doubt."""

import pytest

from tests.files.tables import DUE, TIMES, WEIGHTS, column, doubts, read, table, times

LINE = "Product,Mix,React,Fill"
BY_STAGE = "{}1,11,14,21,4\n{}2,19,8,7,6\n{}3,5,10,8,5\n"


@pytest.mark.parametrize("headings", ["Liefertermin,Gewicht", "Prazo,Peso", "交货期,权重"])
def test_a_weight_beside_due_dates_is_no_stage(headings):
    document = read(table(f"{LINE},{headings}", DUE, WEIGHTS))
    assert times(document.recipe) == TIMES
    assert column(document, "weight") == WEIGHTS


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (table(f"{LINE},Due,Xyz", DUE, WEIGHTS), "'Xyz' was kept as a stage (parted from the stages"),
        (table(f"{LINE},Peso", WEIGHTS), "'Peso' was kept as a stage"),
        (table("İş,Makine 1,Makine 2,Makine 3,Teslim", DUE), "'Teslim' was kept as a stage (outside"),
        (table(LINE) + "Moyenne,12.5,10,7\n", "'Moyenne' is the mean"),
        (table(LINE) + "Kapazität,120,120,80\n", "'Kapazität' (line 6) was read as a product"),
        (table(LINE) + "Capacity (h/day),16,24,8\n", "was read as a product"),
        ("Job,1,2,3,4\n" + BY_STAGE.format(*"ppp"), "--transpose"),
        ("Job,1,2,3,4\n" + BY_STAGE.format(*"MMM"), "--transpose"),
        (
            "Job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3\n"
            "A,1,9,2,8,3,5\nB,2,4,1,8,3,6\nC,3,7,1,5,2,9\n",
            "pairs of machine and time",
        ),
        ("Job,M1 in,M1 out,M2 in,M2 out\nA,0,3,3,8\nB,3,7,8,12\nC,7,9,12,20\n", "start or finish times"),
    ],
)
def test_what_may_be_misread_raises_a_doubt(text, doubt):
    assert doubt in doubts(read(text))


def test_jobs_across_and_machines_down_are_turned_whatever_the_corner_says():
    assert times(read("Job,J1,J2,J3,J4\n" + BY_STAGE.format(*"MMM")).recipe) == TIMES


def test_a_line_of_counts_under_the_size_gives_the_units():
    document = read("4 3\n2 1 1\n11 19 5\n14 8 10\n21 7 8\n4 6 5\n")
    assert times(document.recipe) == TIMES
    assert [document.recipe.settings_of(stage).parallel for stage in range(3)] == [2, 1, 1]
    assert "line 2 was read as the number of units" in doubts(document)


@pytest.mark.parametrize(
    "text",
    [
        "Beer,Mash,Boil,Ferment,Fill\nAle,1,1.5,168,3\nLager,1.5,1,336,3\nStout,1,2,200,4\n",
        f"{LINE}\nP0,1,1,1\nP1,8,6,4\nP2,4,11,7\nP3,11,3,8\nP4,7,8,6\n",
        f"{LINE}\nA,2,2,2\nB,3,3,3\nC,5,5,5\nD,8,8,8\n",
    ],
)
def test_clean_tables_raise_no_question(text):
    assert doubts(read(text)) == ""


@pytest.mark.parametrize(
    "text",
    [
        ",Mix,Wait,Fill\nA,2,3,5\nB,1,4,2\n",
        "Product,Intake,Due diligence,Sign\nA,2,30,5\nB,1,40,2\n",
        f"{LINE}\nPumps,2,1,3\nTanks,4,1,2\nDryers,3,2,2\n",
        f"{LINE}\nPumps,2,1,3\nMachines,4,1,2\nDryers,3,2,2\n",
    ],
)
def test_what_the_first_release_saved_opens_whole(text):
    header, *rows = (line.split(",") for line in text.splitlines())
    recipe = read(text).recipe
    assert (list(recipe.stages), list(recipe.names)) == (header[1:], [row[0] for row in rows])
