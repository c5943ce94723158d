"""The rules: adding, switching off and removing them, with what they cost."""

from rich.segment import Segment

from zwtui.engine import edits
from zwtui.engine.parts import RuleKind
from zwtui.engine.recipe import Rule
from zwtui.engine.rules import broken_rules
from zwtui.render.page import line
from zwtui.render.palette import BOLD, PLAIN
from zwtui.render.summary import rules_cost, why_impossible
from zwtui.tui import keys
from zwtui.tui.panes.pane import Frame, Pane, place_text, scrolled

_KINDS: dict[RuleKind, str] = {
    "first": "first    the sequence starts with P",
    "last": "last     the sequence ends with P",
    "never": "never    Q never directly after P",
    "always": "always   Q directly after every batch of P",
}


class RulesPane(Pane):
    BINDINGS = [*keys.RULES]
    KEYS = keys.RULES
    FOOTER = ("a", "space", "x", "u", "esc", "tab")
    _row = _top = 0

    def _rule(self) -> Rule | None:
        rules = self.workspace.recipe.rules
        self._row = max(0, min(self._row, len(rules) - 1))
        return rules[self._row] if rules else None

    def draw(self, width: int, height: int) -> Frame:
        workspace, palette = self.workspace, self.palette
        rules, current = workspace.recipe.rules, self._rule()
        if current is None:
            return Frame(
                "Rules: none",
                [line(" a adds one:"), *(line("   " + text, palette.faint) for text in _KINDS.values())],
            )
        self._top = scrolled(self._top, self._row, height, len(rules))
        broken = broken_rules(workspace.recipe, workspace.order)
        lines = [
            [
                Segment(">" if rule == current else " ", palette.accent),
                Segment(
                    " [on ] " if rule.enabled else " [off] ", palette.good if rule.enabled else palette.faint
                ),
                Segment(str(rule), BOLD if rule == current else PLAIN),
                Segment("  ! the selected sequence breaks it" * (rule in broken), palette.bad),
            ]
            for rule in rules[self._top : self._top + height]
        ]
        cost = rules_cost(workspace.ranking, workspace.search.free) if workspace.ranking else ""
        return Frame(
            f"Rules: {cost}" if cost else "Rules", lines, place=place_text(self._top, height, len(rules))
        )

    def readout(self) -> str:
        ranking = self.workspace.ranking
        return why_impossible(ranking.recipe) if ranking and ranking.impossible else ""

    def clicked(self, x: int, y: int, twice: bool) -> None:
        self.action_step(self._top + y - self._row)
        if twice:
            self.action_switch()

    def action_step(self, rows: int) -> None:
        self._row += rows
        self._rule()
        self.workspace.on_change()

    def action_switch(self) -> None:
        if rule := self._rule():
            state = "off" if rule.enabled else "on"
            self.workspace.edit(edits.switch_rule(self.workspace.recipe, rule), f"rule '{rule}' {state}")

    def action_remove(self) -> None:
        if rule := self._rule():
            self.workspace.edit(edits.remove_rule(self.workspace.recipe, rule), f"removed the rule '{rule}'")

    def action_add(self) -> None:
        self.run_worker(self._add())

    async def _add(self) -> None:
        from zwtui.tui.dialogs.picker import pick

        names = self.workspace.recipe.names
        kind = await pick(self.app, "Add a rule", _KINDS)
        if kind is None:
            return
        titles = (
            [f"Which product is {kind}?"]
            if kind in ("first", "last")
            else ["After which product (P)?", f"What {kind} comes directly after it (Q)?"]
        )
        chosen: list[str] = []
        for title in titles:
            if (name := await pick(self.app, title, {name: name for name in names})) is None:
                return
            chosen.append(name)
        rule = Rule(kind, tuple(chosen))
        self.workspace.edit(edits.add_rule(self.workspace.recipe, rule), f"rule '{rule}'")
        self._row = self.workspace.recipe.rules.index(rule)
