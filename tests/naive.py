"""A slow, literal simulation of the plant that shares no code or formula with the engine."""

from fractions import Fraction
from itertools import pairwise, permutations
from typing import NamedTuple


class Visit(NamedTuple):
    enter: Fraction
    start: Fraction
    end: Fraction
    leave: Fraction


def cleaning(recipe, previous, following, stage):
    time = Fraction(0)
    for entry in recipe.changeovers:
        if previous == following:
            names_match = entry.previous == previous and entry.following == following
        else:
            names_match = entry.previous in (None, previous) and entry.following in (None, following)
        if names_match and entry.stage in (None, stage):
            time = entry.time
    return time


def walk(product, charged):
    moves = product.transfer or [0] * (len(product.times) + 1)
    visits, now = [], charged
    for stage, time in enumerate(product.times):
        start = now + moves[stage]
        visits.append(Visit(now, start, start + time, start + time + moves[stage + 1]))
        now = start + time
    return visits


def simulate(recipe, order):
    """Try each batch at time 0 and push it back until no unit objects. A row of visits a batch."""
    timetable, previous = [], None
    for row in order:
        product = recipe.products[row]
        free = [Fraction(0)] * len(recipe.stages)
        if previous is not None:
            free = [
                visit.leave + cleaning(recipe, previous.name, product.name, stage)
                for visit, stage in zip(timetable[-1], recipe.stages, strict=True)
            ]
        visits = walk(product, Fraction(0))
        for stage, moment in enumerate(free):
            if visits[stage].enter < moment:
                visits = walk(product, visits[0].enter + moment - visits[stage].enter)
        timetable.append(visits)
        previous = product
    return timetable


def slack(recipe, order):
    batches = zip(recipe.names_of(order), simulate(recipe, order), strict=True)
    return [
        [
            after[k].enter - before[k].leave - cleaning(recipe, a, b, stage)
            for k, stage in enumerate(recipe.stages)
        ]
        for (a, before), (b, after) in pairwise(batches)
    ]


def figure(recipe, order, objective):
    if not objective.idle:
        return simulate(recipe, order)[-1][-1].leave
    return sum(
        idle
        for row in slack(recipe, order)
        for idle, stage in zip(row, recipe.stages, strict=True)
        if objective.stage in (None, stage)
    )


def obeys(recipe, order):
    names = recipe.names_of(order)
    for rule in recipe.rules:
        followers = [b for a, b in pairwise([*names, None]) if a == rule.product]
        holds = {
            "first": names[0] == rule.product,
            "last": names[-1] == rule.product,
            "never": rule.following not in followers,
            "always": all(name == rule.following for name in followers),
        }[rule.kind]
        if rule.enabled and not holds:
            return False
    return True


def brute_force(recipe, objective):
    """Every sequence that meets the rules as (figure, order), best first and ties in row order."""
    orders = set(permutations(recipe.row_order))
    return sorted((figure(recipe, order, objective), order) for order in orders if obeys(recipe, order))
