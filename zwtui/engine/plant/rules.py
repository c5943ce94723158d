"""Rules as the pairs that they remove, and plain words for rules that are broken or clash."""

from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from zwtui.engine.plant.names import counted
from zwtui.engine.plant.parts import RuleKind
from zwtui.engine.plant.recipe import BatchSequence, Recipe, Rule


def allowed_pairs(recipe: Recipe) -> NDArray[np.bool_]:
    """Which product may follow which; the extra last row is the start and the extra column the end."""
    outside = len(recipe.products)
    allowed = np.ones((outside + 1, outside + 1), bool)
    for rule in binding_rules(recipe, "first", "last", "never", "always", "before"):
        rows = recipe.sequence_of(rule.names)
        only = np.arange(outside + 1) == rows[-1]
        if rule.kind == "first":
            allowed[outside] &= only
        elif rule.kind == "last":
            allowed[:, outside] &= only
        elif rule.kind == "always":
            allowed[rows[0]] &= only
        elif rule.kind == "before":
            # Not all that the rule asks, but what it says of neighbours.
            allowed[rows[::-1]] = allowed[outside, rows[1]] = allowed[rows[0], outside] = False
        else:
            allowed[rows] = False
    return allowed


def binding_rules(recipe: Recipe, *kinds: RuleKind) -> list[Rule]:
    """The rules of these kinds that are on. One about a product that is left out may have nothing to bind."""
    needs = {"never": 1, "always": 1, "before": 2}
    return [
        rule
        for rule in recipe.active_rules
        if rule.kind in kinds
        and all(recipe.batches[recipe.row_of[name]] for name in rule.names[: needs.get(rule.kind, 0)])
    ]


def broken_rules(recipe: Recipe, sequence: BatchSequence) -> list[Rule]:
    """Of a sequence; or of its first batches, those that no way of going on can meet any more."""
    if not recipe.active_rules:
        return []
    names = recipe.names_of(sequence)
    left = Counter(dict(zip(recipe.names, recipe.batches, strict=True))) - Counter(names)
    pairs = set(pairwise(names if left else (*names, None)))

    def holds(rule: Rule) -> bool:
        if rule.kind in ("first", "begin"):
            return names[: len(rule.names)] == rule.names[: len(names) if left else None]
        if rule.kind == "last":
            return left[rule.names[0]] > 0 if left else names[-1] == rule.names[0]
        if rule.kind == "never":
            return rule.names not in pairs
        if rule.kind == "always":
            return all(after == rule.names[1] for before, after in pairs if before == rule.names[0])
        if rule.kind == "before":
            first, then = rule.names
            return then not in names or not (left[first] or first in names[names.index(then) :])
        runs = [name for name, _ in groupby(names)]
        return len(runs) == len(set(runs)) and not any(left[name] for name in runs[:-1])

    return [rule for rule in recipe.active_rules if not holds(rule)]


def simple_clash(recipe: Recipe) -> str | None:
    """Why nothing can meet the rules, where a sentence can say it; None leaves that to the search."""
    batches = dict(zip(recipe.names, recipe.batches, strict=True))
    demands, bans = binding_rules(recipe, "first", "last", "always"), binding_rules(recipe, "never")
    for rule in demands:
        if not batches[rule.names[-1]]:
            return f"'{rule}' needs {rule.names[-1]}, which has 0 batches"
        if rule.kind == "always" and (ban := Rule("never", rule.names)) in bans:
            return f"'{rule}' clashes with '{ban}'"
    for one, other in combinations(demands, 2):
        if _contradict(one, other, batches) or _contradict(other, one, batches):
            return f"'{one}' clashes with '{other}'"
    return (
        _too_few_batches(demands, batches)
        or _circle(binding_rules(recipe, "always", "before"), batches)
        or _bad_beginning(recipe, batches)
        or _dead_end(recipe)
    )


def _contradict(one: Rule, other: Rule, batches: dict[str, int]) -> bool:
    if one.kind == other.kind:
        return one.kind != "always" or one.names[0] == other.names[0]
    if one.kind != "last" or one.names[0] != other.names[0]:
        return False
    return other.kind == "always" or batches[one.names[0]] == 1 < sum(batches.values())


def _too_few_batches(demands: list[Rule], batches: dict[str, int]) -> str | None:
    placing = [rule for rule in demands if rule.kind != "last"]
    needed: Counter[str] = Counter()
    for rule in placing:
        needed[rule.names[-1]] += batches[rule.names[0]] if rule.kind == "always" else 1
    for name, count in needed.items():
        if count > batches[name]:
            causes = listed([rule for rule in placing if rule.names[-1] == name])
            return f"{causes} would take {counted(count, 'batch')} of {name}, which has {batches[name]}"
    return None


def _circle(rules: list[Rule], batches: dict[str, int]) -> str | None:
    """Either kind of rule puts the last batch of P before the last batch of Q."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for rule in rules:
        sorter.add(rule.names[1], rule.names[0])
    try:
        sorter.prepare()
    except CycleError as error:
        circle = error.args[1]
        first = min(range(len(circle) - 1), key=lambda place: list(batches).index(circle[place]))
        circle = circle[first:-1] + circle[: first + 1]
        causes = listed([rule for rule in rules if rule.names in set(pairwise(circle))])
        return f"{causes} {'go' if len(circle) > 2 else 'goes'} round in a circle: {' -> '.join(circle)}"
    return None


def _bad_beginning(recipe: Recipe, batches: dict[str, int]) -> str | None:
    for rule in binding_rules(recipe, "begin"):
        for name, count in Counter(rule.names).items():
            if count > batches[name]:
                return f"'{rule}' takes {counted(count, 'batch')} of {name}, which has {batches[name]}"
        if broken := broken_rules(recipe, recipe.sequence_of(rule.names)):
            return f"'{rule}' clashes with {listed(broken)}"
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


def listed(rules: Sequence[Rule]) -> str:
    return " and ".join(f"'{rule}'" for rule in rules)
