"""The tables of Shafeeq, Abdul Mutalib, Amminudin and Muhammad, cell by cell."""

from itertools import product

import pytest

from tests.recipes import TABLE_5, TABLE_11, recipe_of
from zwtui.engine.ranking.ranker import Ranker
from zwtui.engine.schedule.schedule import Schedule
from zwtui.engine.studies import paper

TABLE_1 = recipe_of([[10, 20, 5], [8, 12, 3]])
# A sequence's makespan, then its slack row by row.
TABLE_10 = {
    "ABC": (50, [[12, 0, 7], [7, 0, 3]]),
    "BAC": (48, [[2, 0, 17], [15, 0, 1]]),
    "BCA": (55, [[7, 0, 3], [0, 4, 22]]),
    "CBA": (50, [[0, 2, 12], [2, 0, 17]]),
    "CAB": (50, [[0, 4, 22], [12, 0, 7]]),
    "ACB": (53, [[15, 0, 1], [0, 2, 12]]),
}
TABLE_12 = {
    "ABCD": (71, [[5, 0, 3], [0, 13, 10], [5, 2, 0]]),
    "ABDC": (78, [[5, 0, 3], [8, 4, 0], [0, 15, 17]]),
    "ADBC": (80, [[15, 0, 1], [0, 8, 11], [0, 13, 10]]),
    "ADCB": (83, [[15, 0, 1], [0, 15, 17], [0, 7, 7]]),
    "ACDB": (73, [[0, 2, 4], [5, 2, 0], [0, 8, 11]]),
    "ACBD": (69, [[0, 2, 4], [0, 7, 7], [8, 4, 0]]),
    "BCAD": (76, [[0, 13, 10], [0, 4, 15], [15, 0, 1]]),
    "BCDA": (79, [[0, 13, 10], [5, 2, 0], [0, 5, 19]]),
    "BDCA": (82, [[8, 4, 0], [0, 15, 17], [0, 4, 15]]),
    "BDAC": (73, [[8, 4, 0], [0, 5, 19], [0, 2, 4]]),
    "BADC": (80, [[0, 3, 12], [15, 0, 1], [0, 15, 17]]),
    "BACD": (66, [[0, 3, 12], [0, 2, 4], [5, 2, 0]]),
    "CABD": (74, [[0, 4, 15], [5, 0, 3], [8, 4, 0]]),
    "CADB": (83, [[0, 4, 15], [15, 0, 1], [0, 8, 11]]),
    "CDAB": (78, [[5, 2, 0], [0, 5, 19], [5, 0, 3]]),
    "CDBA": (79, [[5, 2, 0], [0, 8, 11], [0, 3, 12]]),
    "CBDA": (82, [[0, 7, 7], [8, 4, 0], [0, 5, 19]]),
    "CBAD": (76, [[0, 7, 7], [0, 3, 12], [15, 0, 1]]),
    "DBAC": (65, [[0, 8, 11], [0, 3, 12], [0, 2, 4]]),
    "DBCA": (74, [[0, 8, 11], [0, 13, 10], [0, 4, 15]]),
    "DCBA": (74, [[0, 15, 17], [0, 7, 7], [0, 3, 12]]),
    "DCAB": (73, [[0, 15, 17], [0, 4, 15], [5, 0, 3]]),
    "DACB": (68, [[0, 5, 19], [0, 2, 4], [0, 7, 7]]),
    "DABC": (70, [[0, 5, 19], [5, 0, 3], [0, 13, 10]]),
}


@pytest.mark.parametrize(
    ("recipe", "sequence", "slack"),
    [
        pytest.param(TABLE_1, "AB", [[12, 0, 7]], id="table 2"),
        pytest.param(TABLE_1, "BA", [[2, 0, 17]], id="table 4"),
        pytest.param(TABLE_5, "ABC", [[12, 0, 7], [7, 0, 3]], id="table 6"),
        pytest.param(TABLE_5, "BAC", [[2, 0, 17], [15, 0, 1]], id="table 8"),
    ],
)
def test_idle_tables(recipe, sequence, slack):
    assert Schedule(recipe, recipe.sequence_of(sequence)).slack.tolist() == slack


@pytest.mark.parametrize(("recipe", "table"), [(TABLE_5, TABLE_10), (TABLE_11, TABLE_12)])
def test_every_sequence_by_the_engine_and_by_the_papers_method(recipe, table):
    entries = list(Ranker(recipe).run(1).entries())
    assert len(entries) == len(table)
    for entry in entries:
        makespan, slack = table["".join(recipe.names_of(entry.sequence))]
        schedule = Schedule(recipe, entry.sequence)
        assert (entry.makespan, entry.idle) == (makespan, sum(map(sum, slack)))
        assert schedule.slack.tolist() == slack
        assert [list(case.slack) for case in paper.cases(schedule)] == slack
        assert [paper.formula(schedule, stage).makespan for stage in range(3)] == [makespan] * 3


def test_all_nine_cases_agree_with_the_general_formula():
    seen = set()
    for a, b in product(product(range(4), repeat=3), repeat=2):
        case = paper.table9_case(a, b)
        assert list(case.slack) == Schedule(recipe_of([a, b]), (0, 1)).slack[0].tolist()
        seen.add(case.name)
    assert seen == {letter + digit for letter in "ABC" for digit in "123"}


def test_table_9_is_for_three_stages_only():
    assert paper.cases(Schedule(recipe_of([[1, 2], [3, 4]]), (0, 1))) is None
