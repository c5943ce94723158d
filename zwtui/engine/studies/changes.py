"""The single changes that could be made to a plant."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from zwtui.engine.errors import InputError
from zwtui.engine.plant.edits import remove_rule
from zwtui.engine.plant.recipe import Changeover, Recipe, Rule
from zwtui.engine.plant.stage_edits import set_stages
from zwtui.engine.plant.stages import MAX_TANKS, MAX_UNITS, UNLIMITED
from zwtui.engine.plant.steps import Rate, mapped
from zwtui.engine.plant.times import MAX_AMOUNT, settle

ChangeKind = Literal["parallel", "wait", "tank", "faster", "changeover", "rule"]


@dataclass(frozen=True)
class PlantChange:
    """`percent` is how much less a faster stage takes."""

    kind: ChangeKind
    stage: str | None
    rule: Rule | None
    percent: Fraction
    base: Recipe = field(compare=False, repr=False)

    @cached_property
    def recipe(self) -> Recipe:
        return self.applied()

    def applied(self) -> Recipe:
        recipe = self.base
        if self.rule is not None:
            return remove_rule(recipe, self.rule)
        stage = recipe.stages.index(self.stage or "")
        settings = recipe.settings_of(stage)
        match self.kind:
            case "parallel":
                return set_stages(recipe, parallel={stage: settings.parallel + 1})
            case "wait":
                return set_stages(recipe, wait={stage: UNLIMITED})
            case "tank":
                wait = settings.wait if settings.longest_wait else None
                return set_stages(recipe, tanks={stage: settings.tanks + 1}, wait={stage: wait})
            case "faster":
                return _faster(recipe, stage, 1 - self.percent / 100)
        return _half_the_cleaning(recipe, recipe.stages[stage])


def changes(recipe: Recipe, percent: Fraction) -> Iterator[PlantChange]:
    """The changes that can apply, by kind and then by stage."""
    if not 0 < percent <= 100:
        raise InputError(
            f"a stage can be faster by more than 0 and up to 100 percent, not {float(percent):g}"
        )
    stages = range(len(recipe.stages))
    settings = [recipe.settings_of(stage) for stage in stages]
    present = np.flatnonzero(recipe.batches)
    pairs = present[:, None] != present
    np.fill_diagonal(pairs, np.array(recipe.batches)[present] > 1)
    matrices = recipe.changeover_ticks if recipe.has_changeover else ()
    distinct = {id(matrix): matrix for matrix in matrices}
    cleans = {key: matrix[np.ix_(present, present)][pairs].any() for key, matrix in distinct.items()}
    can_apply: dict[ChangeKind, list[bool]] = {
        "parallel": [each.parallel < MAX_UNITS for each in settings],
        "wait": [each.longest_wait != UNLIMITED for each in settings[:-1]],
        "tank": [each.tanks < MAX_TANKS for each in settings[:-1]],
        "faster": [times.any() for times in recipe.steps[present, 1::2].T],
        "changeover": [cleans[id(matrix)] for matrix in matrices],
    }
    for kind, by_stage in can_apply.items():
        for stage in np.flatnonzero(by_stage):
            yield PlantChange(kind, recipe.stages[stage], None, percent, recipe)
    for rule in recipe.active_rules:
        yield PlantChange("rule", None, rule, percent, recipe)


def _faster(recipe: Recipe, stage: int, share: Fraction) -> Recipe:
    def shortened(time: Fraction | Rate) -> Fraction | Rate:
        if isinstance(time, Rate):
            amount = settle(time.amount / share, "") if share else Fraction(MAX_AMOUNT)
            return Rate(settle(time.fixed * share, recipe.unit), amount, time.per)
        return settle(time * share, recipe.unit)

    products = (
        replace(
            product,
            times=(
                *product.times[:stage],
                mapped(product.times[stage], shortened),
                *product.times[stage + 1 :],
            ),
        )
        for product in recipe.products
    )
    return replace(recipe, products=tuple(products))


def _half_the_cleaning(recipe: Recipe, stage: str) -> Recipe:
    """Later entries win, so each entry for every stage is followed by its half for this one."""
    entries: list[Changeover] = []
    for entry in recipe.changeovers:
        if entry.stage != stage:
            entries.append(entry)
        if entry.stage in (None, stage):
            entries.append(entry._replace(stage=stage, time=settle(entry.time / 2, recipe.unit)))
    return replace(recipe, changeovers=tuple(entries))
