"""Rules as the pairs that they remove, and plain words for rules that are broken or clash."""

from collections import Counter
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.names import counted
from zwtui.engine.recipe import Order, Recipe, Rule


def allowed_pairs(recipe: Recipe) -> NDArray[np.bool_]:
    """Which product may follow which; the extra last row is the start and the extra column the end."""
    outside = len(recipe.products)
    allowed = np.ones((outside + 1, outside + 1), bool)
    for rule in _binding_rules(recipe):
        rows = recipe.order_of(rule.names)
        only = np.arange(outside + 1) == rows[-1]
        if rule.kind == "first":
            allowed[outside] &= only
        elif rule.kind == "last":
            allowed[:, outside] &= only
        elif rule.kind == "always":
            allowed[rows[0]] &= only
        else:
            allowed[rows] = False
    return allowed


def _binding_rules(recipe: Recipe) -> list[Rule]:
    """A rule about what follows a product that is left out has nothing to bind."""
    return [
        rule
        for rule in recipe.active_rules
        if rule.following is None or recipe.batches[recipe.row_of[rule.product]]
    ]


def broken_rules(recipe: Recipe, order: Order) -> list[Rule]:
    if not recipe.active_rules:
        return []
    names = recipe.names_of(order)
    pairs = set(pairwise((*names, None)))

    def holds(rule: Rule) -> bool:
        if rule.following is None:
            return names[0 if rule.kind == "first" else -1] == rule.product
        if rule.kind == "never":
            return rule.names not in pairs
        return all(after == rule.following for before, after in pairs if before == rule.product)

    return [rule for rule in recipe.active_rules if not holds(rule)]


def simple_clash(recipe: Recipe) -> str | None:
    """Why nothing can meet the rules, where a sentence can say it; None leaves that to the search."""
    rules = _binding_rules(recipe)
    batches = dict(zip(recipe.names, recipe.batches, strict=True))
    demands = [rule for rule in rules if rule.kind != "never"]
    for rule in demands:
        if not batches[rule.names[-1]]:
            return f"'{rule}' needs {rule.names[-1]}, which has 0 batches"
        if rule.kind == "always" and (ban := Rule("never", rule.product, rule.following)) in rules:
            return f"'{rule}' clashes with '{ban}'"
    for one, other in combinations(demands, 2):
        if _contradict(one, other, batches) or _contradict(other, one, batches):
            return f"'{one}' clashes with '{other}'"
    return _too_few_batches(demands, batches) or _loop(demands) or _dead_end(recipe)


def _contradict(one: Rule, other: Rule, batches: dict[str, int]) -> bool:
    if one.kind == other.kind:
        return one.kind != "always" or one.product == other.product
    if one.kind != "last" or one.product != other.product:
        return False
    return other.kind == "always" or batches[one.product] == 1 < sum(batches.values())


def _too_few_batches(demands: list[Rule], batches: dict[str, int]) -> str | None:
    placing = [rule for rule in demands if rule.kind != "last"]
    needed: Counter[str] = Counter()
    for rule in placing:
        needed[rule.names[-1]] += batches[rule.product] if rule.kind == "always" else 1
    for name, count in needed.items():
        if count > batches[name]:
            causes = " and ".join(f"'{rule}'" for rule in placing if rule.names[-1] == name)
            return f"{causes} would take {counted(count, 'batch')} of {name}, which has {batches[name]}"
    return None


def _loop(demands: list[Rule]) -> str | None:
    after = {rule.product: rule.following for rule in demands if rule.following is not None}
    for name in after:
        chain = [name]
        while chain[-1] in after and after[chain[-1]] not in chain:
            chain.append(after[chain[-1]])
        if after.get(chain[-1]) == name:
            return f"the 'always' rules go round in a circle: {' -> '.join([*chain, name])}"
    return None


def _dead_end(recipe: Recipe) -> str | None:
    if not recipe.active_rules:
        return None
    present = np.array([*recipe.batches, 1]) > 0
    allowed = allowed_pairs(recipe) & present & present[:, None]
    np.fill_diagonal(allowed, False)
    for axis, side, place in (1, "after", "last"), (0, "before", "first"):
        for row in np.flatnonzero(present & (allowed.sum(axis=axis) == 0)):
            if row < len(recipe.products):
                return f"no other product may come {side} {recipe.names[row]}, and it may not be {place}"
    return None
