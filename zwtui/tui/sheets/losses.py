"""What an edit took with it, because it named a product, family or stage that has gone."""

from zwtui.engine.names import counted
from zwtui.engine.recipe import Recipe


def losses(old: Recipe, new: Recipe) -> list[str]:
    lost = []
    if new.stages[-1] in old.stages[:-1]:
        stage = old.stages.index(new.stages[-1])
        settings = old.settings_of(stage)
        has_own = any(product.waits and product.waits[stage] for product in old.products)
        parts = ["tanks"] * bool(settings.tanks) + ["wait"] * bool(settings.wait or has_own)
        lost += [f"the {' and '.join(parts)} after {new.stages[-1]}, now the last stage"] * bool(parts)
    if (
        set(old.names) <= set(new.names)
        and set(old.stages) <= set(new.stages)
        and old.families.keys() <= new.families.keys()
    ):
        return lost
    if len(new.rules) < len(old.rules):
        rules = [f"the rule '{rule}'" for rule in old.rules if rule not in new.rules]
        lost += rules if len(rules) < 3 else [counted(len(rules), "rule")]
    for noun, before, after in ("changeover", old.changeovers, new.changeovers), ("pin", old.pins, new.pins):
        lost += [counted(len(before) - len(after), noun)] * (len(after) < len(before))
    return lost + ["the transfer times"] * (old.has_transfer and not new.has_transfer)
