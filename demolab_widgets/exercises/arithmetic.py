"""Work out a sum that a learner types. It is parsed into a tree, and never run as code."""

import ast
import math
import operator
import re
from collections.abc import Callable

from ..kit.typed_numbers import parse_number

SIGNS = str.maketrans(
    {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "^": "**", "²": "**2", "√": "sqrt"}
)
OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
# "log" is left out: it is the natural logarithm to some learners, and base 10 to others.
FUNCTIONS: dict[str, Callable[[float], float]] = {
    "ln": math.log,
    "exp": math.exp,
    "sqrt": math.sqrt,
}
NUMBER = re.compile(r"(?P<digits>[\d.][\d.,]*(?:e[-+]?\d+)?)(?P<percent>\s*%)?")


def work_out(typed: str) -> float:
    """The value of a sum such as "0.4 × 40 + 2 × 60". Anything else raises `ValueError`."""

    def plain_number(found: re.Match[str]) -> str:
        number = parse_number("", found["digits"], is_count=True)
        return f"({number / 100 if found['percent'] else number})"

    formula = NUMBER.sub(plain_number, typed.lower().translate(SIGNS))
    formula = re.sub(r"(?<=\))\s*x\s*(?=\(|ln|exp|sqrt)", "*", formula)
    try:
        value = _value_of(ast.parse(formula.strip(), mode="eval").body)
    except (SyntaxError, ArithmeticError) as error:
        raise ValueError(f"This cannot be worked out: {typed}") from error
    if not math.isfinite(value):
        raise ValueError(f"This is too large: {typed}")
    return value


def _value_of(node: ast.expr) -> float:
    match node:
        case ast.Constant(float(number)):
            return number
        case ast.UnaryOp(sign, operand) if type(sign) in OPERATORS:
            return OPERATORS[type(sign)](_value_of(operand))
        case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
            return OPERATORS[type(sign)](_value_of(left), _value_of(right))
        case ast.Call(ast.Name(name), [argument], []) if name in FUNCTIONS:
            return FUNCTIONS[name](_value_of(argument))
    raise ValueError("A sum holds only numbers, signs, ln, exp and sqrt.")
