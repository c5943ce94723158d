"""Telling a formula whose result is 0 from one that a program saved with a 0 and never computed."""

import ast
import operator
import re
from collections.abc import Callable
from datetime import timedelta

from zwtui.files.read.tables.cells import UNCOMPUTED
from zwtui.files.read.workbooks.sheet import Fault, Place, Worksheet, place_of

_OPERATIONS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_LONGEST = 200


def check_zeros(sheet: Worksheet, formulas: dict[Place, str]) -> None:
    """Make a fault of each saved 0 that plain arithmetic belies, and list other formulas' 0s as unsure."""
    for place, formula in formulas.items():
        if sheet.get(*place) not in (0, timedelta(0)) or sheet.get(*place) is False:
            continue
        try:
            if abs(_result(formula, sheet)) > 1e-9:
                sheet.put(*place, Fault(UNCOMPUTED))
        except (SyntaxError, ValueError, KeyError, ArithmeticError):
            sheet.unsure_zeros.append(place)


def _result(formula: str, sheet: Worksheet) -> float:
    text = re.sub(r"^(?:\w+:)?=|\[\.|[\]$]", "", formula).strip().lstrip("+")
    if len(text) >= _LONGEST:
        raise ValueError("not plain arithmetic")
    return _value(ast.parse(text, mode="eval").body, sheet)


def _value(node: ast.expr, sheet: Worksheet) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATIONS[type(node.op)](_value(node.left, sheet), _value(node.right, sheet))
    value: object = node.value if isinstance(node, ast.Constant) else None
    if isinstance(node, ast.Name):
        value = sheet.get(*place_of(node.id)) or 0
    if not isinstance(value, int | float):
        raise ValueError("not plain arithmetic")
    return float(value)
