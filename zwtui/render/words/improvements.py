"""What each change to the plant would save, in sentences that claim no more than is proven."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from zwtui.engine.plant.names import counted
from zwtui.engine.schedule.schedule import Schedule
from zwtui.render.page import Line, line, paragraph, wrapped
from zwtui.render.palette import BOLD
from zwtui.render.words.bottleneck import bottleneck_text
from zwtui.render.words.times import show_amount, show_time, show_with_unit, unit_after

if TYPE_CHECKING:
    from zwtui.engine.studies.improve import Outcome, PlantChange, Savings

_ORDINALS = {2: "a second", 3: "a third", 4: "a fourth"}
_MOST_STAGES_NAMED = 3
_IN_GENERAL = {
    "parallel": "another unit at {}",
    "wait": "waiting after {}",
    "tank": "a tank after {}",
    "faster": "speeding up {}",
    "changeover": "half the changeovers at {}",
}


def change_text(change: PlantChange, faster: Fraction) -> str:
    """`a second unit at S1`."""
    if change.stage is None:
        return f"dropping the rule '{change.rule}'"
    stage, settings = change.stage, change.recipe.settings_of(change.recipe.stages.index(change.stage))
    if change.kind == "parallel":
        return f"{_ORDINALS.get(settings.parallel, 'one more')} unit at {stage}"
    if change.kind == "tank":
        return f"{'a' if settings.tanks == 1 else 'one more'} tank after {stage}"
    if change.kind == "faster":
        return f"{stage} {float(faster):g}% faster"
    return f"waiting after {stage}" if change.kind == "wait" else f"halving the changeovers at {stage}"


def effect_texts(found: Savings, outcome: Outcome) -> list[str]:
    """`saves 10 h (15.4%): makespan 55 h`, then ever shorter wordings, none of which claims more."""
    recipe, measure, saves = outcome.change.recipe, found.measure, outcome.saves
    unit, before = unit_after(recipe, measure), outcome.value + saves
    if not saves:
        return ["saves nothing" if outcome.proven else "has no saving found so far"]
    share = abs(saves) / before if before else None
    part = "" if share is None else " (under 0.1%)" if share < 0.001 else f" ({float(share):.1%})"
    is_floor = saves > 0 and outcome.at_least and not outcome.proven
    verb = "costs" if saves < 0 else "saves at least" if is_floor else "saves"
    doubt = "" if outcome.proven or is_floor else ", found so far"
    amount = f"{verb} {show_amount(recipe, measure, abs(saves))}{unit}"
    saving, value = amount + part + doubt, show_amount(recipe, measure, outcome.value) + unit
    longest = outcome.longest_wait
    wait = f", longest wait {show_time(recipe, longest)} {recipe.unit}" if longest else ""
    details = f"{measure.label} {value}{wait}", f"{value}{wait}", value
    return [*(f"{saving}: {detail}" for detail in details), saving, amount + doubt]


def outcome_text(found: Savings, outcome: Outcome) -> str:
    return f"{change_text(outcome.change, found.faster)} {effect_texts(found, outcome)[0]}"


def with_effect(found: Savings) -> list[Outcome]:
    """The outcomes that get a row each: those that save or cost something."""
    return [outcome for outcome in found.outcomes if outcome.saves]


def without_effect(found: Savings) -> list[str]:
    """The others, summed up: those proven to save nothing, and those still in doubt."""
    sentences = []
    for proven, start in (True, "Saves nothing:"), (False, "No saving found so far:"):
        changes = [each.change for each in found.outcomes if not each.saves and each.proven == proven]
        if changes:
            sentences.append(f"{start} {'; '.join(_summed_up(changes, found))}.")
    return sentences


def _summed_up(changes: list[PlantChange], found: Savings) -> Iterator[str]:
    places = {kind: _where(kind, changes, found) for kind in _IN_GENERAL}
    if places["wait"] and places["wait"] == places["tank"]:
        yield f"waiting or a tank after {places.pop('wait')}"
        del places["tank"]
    yield from (_IN_GENERAL[kind].format(where) for kind, where in places.items() if where)
    if rules := [f"'{change.rule}'" for change in changes if change.rule is not None]:
        yield f"dropping the rule {_either(rules)}"


def _where(kind: str, changes: list[PlantChange], found: Savings) -> str:
    """The stages of the changes of one kind, in few words."""
    these = {change.stage for change in changes if change.kind == kind}
    tried = {each.change.stage for each in found.outcomes if each.change.kind == kind}
    stages, rest = (
        [each for each in found.base.recipe.stages if each in part] for part in (these, tried - these)
    )
    if found.waiting or len(stages) <= (_MOST_STAGES_NAMED if rest else 1) or len(rest) >= _MOST_STAGES_NAMED:
        return _either(stages) if stages else ""
    return f"any stage but {_either(rest)}" if rest else "any stage"


def _either(names: list[str]) -> str:
    if len(names) > _MOST_STAGES_NAMED + 1:
        names = [*names[:_MOST_STAGES_NAMED], counted(len(names) - _MOST_STAGES_NAMED, "other")]
    return f"{', '.join(names[:-1])} or {names[-1]}" if len(names) > 1 else names[0]


def base_text(found: Savings) -> str:
    """`best makespan 65 h, proven`."""
    base, measure = found.base, found.measure
    value = show_with_unit(base.recipe, measure, base.cost(0))
    return f"best {measure.label} {value}, {'proven' if base.proven else 'found so far'}"


def improvement_lines(found: Savings, width: int) -> Iterator[Line]:
    """The whole answer, for a base that has a sequence."""
    assert found.base.best is not None
    why = bottleneck_text(Schedule(found.base.recipe, found.base.best.sequence), with_makespan=True)
    yield from paragraph(f"What to change: {base_text(found)}", width, BOLD)
    yield from paragraph(why, width)
    yield []
    for outcome in with_effect(found):
        for number, text in enumerate(wrapped(outcome_text(found, outcome), width - 2)):
            yield line(("  " if number else "- ") + text)
    untried = [f"There was no time for {counted(found.waiting, 'change')}."] if found.waiting else []
    for sentence in *without_effect(found), *untried:
        yield from paragraph(sentence, width)
