"""Telling a formula whose result is 0 from one that a program saved with a 0 and never computed."""

import ast
import operator
import re
from collections.abc import Callable

from zwtui.files.read.tables.cells import UNCOMPUTED
from zwtui.files.read.workbooks.sheet import Fault, Place, Worksheet

_OPERATIONS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_LONGEST = 200


def place_of(reference: str) -> Place:
    """`B3` as (2, 1)."""
    match = re.fullmatch(r"([A-Z]{1,3})(\d{1,7})", reference)
    if not match:
        raise ValueError(f"{reference!r} is no cell")
    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(match[1])))
    return int(match[2]) - 1, column - 1


def mark_false_zeros(sheet: Worksheet, zeros: dict[Place, str], trust: bool) -> None:
    """Plain arithmetic is checked. Of any other formula, `trust` says whether to believe its 0."""
    for (row, column), formula in zeros.items():
        try:
            text = re.sub(r"^(?:\w+:)?=|\[\.|[\]$]", "", formula).strip().lstrip("+")
            is_zero = (
                abs(_value(ast.parse(text, mode="eval").body, sheet)) < 1e-9
                if len(text) < _LONGEST
                else trust
            )
        except (SyntaxError, ValueError, KeyError, ArithmeticError):
            is_zero = trust
        if not is_zero:
            sheet.put(row, column, Fault(UNCOMPUTED))


def _value(node: ast.expr, sheet: Worksheet) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATIONS[type(node.op)](_value(node.left, sheet), _value(node.right, sheet))
    value: object = node.value if isinstance(node, ast.Constant) else None
    if isinstance(node, ast.Name):
        row, column = place_of(node.id)
        value = sheet.rows.get(row, {}).get(column, 0)
    if not isinstance(value, int | float):
        raise ValueError("not plain arithmetic")
    return float(value)
