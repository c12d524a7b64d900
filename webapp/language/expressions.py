"""Values and arithmetic as the user writes them."""

import re
from decimal import Decimal

from ..engine import limits
from ..engine.values import Chain, Expression, Item, plain, spell
from ..i18n import _
from .errors import InputError, check_name, excerpt, over_limit

ITEM = r"[^\W\d][\w.]*(?:\[\w+\])?"
NUMBER = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
_TOKEN = re.compile(rf"""\s*(?:({NUMBER})(?![\w.])|("[^"]*"|'[^'"]*')|({ITEM})|(\S))""")


def literal(text: str) -> str:
    """A number in its one spelling, quoted text, or a symbol."""
    if len(text) > 1 and text[0] == text[-1] == "'":
        text = f'"{text[1:-1]}"'
    if len(plain(text) or "") > limits.VALUE_LENGTH:
        raise over_limit("value-too-long")
    return spell(Decimal(text)) if re.fullmatch(f"[-+]?{NUMBER}", text) else text


def parse_expression(text: str) -> Expression:
    return _Parser(text).whole()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [*_TOKEN.finditer(text.rstrip())][::-1]

    def whole(self) -> Expression:
        expression = self._chain("+-", 0)
        if self.tokens:
            raise self._error()
        return expression

    def _error(self) -> InputError:
        if self.text.count('"') % 2:
            return InputError(_("The text `{text}` has no closing quote.", text=excerpt(self.text)))
        return InputError(
            _(
                '`{text}` is not a value. Write a number, "text" in quotes, or arithmetic '
                "such as `A-20`.",
                text=excerpt(self.text),
            )
        )

    def _take(self, symbols: str) -> str | None:
        if self.tokens and (symbol := self.tokens[-1][4]) and symbol in symbols:
            self.tokens.pop()
            return symbol
        return None

    def _chain(self, operators: str, depth: int) -> Expression:
        def operand() -> Expression:
            return self._chain("*/", depth) if operators == "+-" else self._atom(depth)

        first, rest = operand(), []
        while operator := self._take(operators):
            rest.append((operator, operand()))
        return Chain(first, tuple(rest)) if rest else first

    def _atom(self, depth: int) -> Expression:
        if depth > limits.EXPRESSION_DEPTH:
            raise over_limit("depth")
        if self._take("("):
            inner = self._chain("+-", depth + 1)
            if not self._take(")"):
                raise self._error()
            return inner
        if sign := self._take("+-"):
            if self.tokens and self.tokens[-1][1]:
                return literal(sign + self.tokens.pop()[1])
            return Chain("0", ((sign, self._atom(depth + 1)),))
        if not self.tokens or self.tokens[-1][4]:
            raise self._error()
        number, text, name, _symbol = self.tokens.pop().groups()
        return Item(check_name(name)) if name else literal(number or text)
