"""Branch and cut where brute force cannot follow: against the Held-Karp table and published optima."""

import pytest

from benchmarks import kinds
from benchmarks.taillard import INSTANCES
from zwtui.engine.ranking.methods import BRANCH_AND_CUT, HELD_KARP
from zwtui.engine.ranking.ranker import Ranker
from zwtui.engine.schedule.measures import IDLE, MAKESPAN, Objective
from zwtui.engine.schedule.schedule import Schedule


@pytest.mark.parametrize(
    ("products", "batches", "objective"), [(13, 1, MAKESPAN), (12, 1, IDLE), (5, 4, MAKESPAN)]
)
@pytest.mark.parametrize("kind", kinds.KINDS)
def test_the_best_30_of_real_kinds_equal_the_tables(kind, products, batches, objective):
    recipe = kinds.make(kind, products, 5, seed=3, batches=batches)
    exact, found = (
        Ranker(recipe, Objective(objective), method=method).run(30) for method in (HELD_KARP, BRANCH_AND_CUT)
    )
    entries = list(found.entries(0, 30))
    assert [(entry.cost, entry.proven) for entry in entries] == [
        (exact.cost(index), True) for index in range(30)
    ]
    assert len({entry.sequence for entry in entries}) == 30


@pytest.mark.parametrize("name", ["ta001", "ta031", "ta051", "ta081", "ta101"])
def test_published_optima(name):
    recipe = kinds.recipe_from(INSTANCES[name].times())
    best = Ranker(recipe).run(1).best
    assert (best.proven, Schedule(recipe, best.sequence).makespan) == (True, INSTANCES[name].makespan)


def test_the_same_input_gives_the_same_proven_rows_however_the_search_is_paced():
    recipe = kinds.make("times 1 to 4", 40, 6, seed=1)
    paced = Ranker(recipe)
    for top in 1, 2, 7:
        paced.run(top)
    assert list(paced.run(15).entries(0, 15)) == list(Ranker(recipe).run(15).entries(0, 15))
