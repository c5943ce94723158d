"""Recipes for tests: the paper's, hand-made ones, and Hypothesis strategies."""

from fractions import Fraction

from hypothesis import strategies as st

from zwtui.engine.names import letter_name
from zwtui.engine.objective import IDLE, MAKESPAN, Objective
from zwtui.engine.recipe import Changeover, Product, Recipe, Rule


def recipe_of(rows, batches=None, **more):
    products = tuple(
        Product(letter_name(i), tuple(Fraction(str(time)) for time in row), batches[i] if batches else 1)
        for i, row in enumerate(rows)
    )
    return Recipe(tuple(f"S{k + 1}" for k in range(len(rows[0]))), products, **more)


TABLE_5 = recipe_of([[10, 20, 5], [8, 12, 3], [5, 6, 2]])
TABLE_11 = recipe_of([[11, 19, 5], [14, 8, 10], [21, 7, 8], [4, 6, 5]])

times = st.one_of(
    st.integers(0, 9).map(Fraction),
    st.integers(0, 9).map(Fraction),
    st.sampled_from([Fraction(1, 10), Fraction(1, 3), Fraction(5, 2), Fraction(12_3457, 10_000)]),
)


@st.composite
def plants(draw, max_batches=6, rules=True, times=times):
    """Small recipes with batches, transfer, changeovers and rules mixed."""
    stages = tuple(f"S{k + 1}" for k in range(draw(st.integers(1, 4))))
    counts = draw(
        st.lists(st.sampled_from([1, 1, 1, 2, 3, 0]), min_size=1, max_size=max_batches).filter(
            lambda counts: 0 < sum(counts) <= max_batches
        )
    )
    products = tuple(
        Product(
            letter_name(row),
            draw(st.tuples(*[times] * len(stages))),
            count,
            draw(st.just(()) | st.tuples(*[times] * (len(stages) + 1))),
        )
        for row, count in enumerate(counts)
    )
    name = st.sampled_from([product.name for product in products])
    changeover = st.builds(
        Changeover, st.none() | name, st.none() | name, st.none() | st.sampled_from(stages), times
    )
    rule = st.builds(Rule, st.sampled_from(["first", "last"]), name) | st.builds(
        Rule, st.sampled_from(["never", "never", "always"]), name, name, st.sampled_from([True, True, False])
    )
    return Recipe(
        stages,
        products,
        changeovers=tuple(draw(st.lists(changeover, max_size=4))),
        rules=tuple(draw(st.lists(rule, max_size=3 if rules else 0, unique=True))),
    )


@st.composite
def scheduled_plants(draw, **options):
    recipe = draw(plants(**options))
    return recipe, tuple(draw(st.permutations(recipe.row_order)))


def objectives(recipe):
    return st.sampled_from([MAKESPAN, IDLE, *(Objective(True, stage) for stage in recipe.stages)])
