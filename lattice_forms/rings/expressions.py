"""The parser of polynomial expressions. It bounds the result's size before any arithmetic.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}        2x, x(x + 1) and (x + 1)(x + 2) need no sign
signed  = {"+" | "-"} atom [("^" | "**") signed]
atom    = number | name | "(" sum ")"
"""

import math
import operator
import re
from collections.abc import Mapping
from decimal import Decimal, DecimalException
from functools import partial
from typing import Any, NamedTuple

import flint

from lattice_forms._core.messages import located
from lattice_forms._core.pairs import in_pairs
from lattice_forms._core.storage import Element
from lattice_forms._engines.euclidean.fractions import Ratio
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.matrices import polynomials
from lattice_forms.errors import LimitError, ParseError, RingError, ZeroDenominatorError
from lattice_forms.rings import _ratios
from lattice_forms.rings._sizes import MAX_BITS, MAX_DEGREE, Size, power
from lattice_forms.rings.numbers import MAX_EXPONENT, abridge, decimal_ratio

__all__ = ["MAX_BITS", "MAX_DEGREE", "NAME", "Size", "evaluate", "power", "variables"]

MAX_NESTING = 99

NAME = r"[^\W\d]\w*"
# Python's \w also takes raised digits, ⁿ and ½, which in a formula are no part of a name.
_NO_LETTER = "²³¹¼-¾ʰ-˿ᴬ-ᵡᶜ-ᶿ⁰-ⁿ⅐-↉①-⓿"
_NUMBER = r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
_RAISED = r"(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_TOKEN = re.compile(
    rf"{_NUMBER}|(?P<name>[^\W\d{_NO_LETTER}₀-₉][^\W{_NO_LETTER}]*)|{_RAISED}|\*\*|\S"
)
# For a ring that was given such a name on purpose.
_ANY_NAME_TOKEN = re.compile(rf"{_NUMBER}|(?P<name>{NAME})|{_RAISED}|\*\*|\S")
_SIGNS = str.maketrans("−–·⋅×∗", "--****")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def lowered(raised: str) -> str:
    """An exponent in plain digits."""
    return raised.translate(_LOWERED)


class _Node(NamedTuple):
    """A number, a name, or "+", "*", "^", "-" (negation) or "/" (inversion) of the parts."""

    kind: str
    value: Any
    parts: tuple["_Node", ...]
    size: Size


def variables(text: str) -> set[str]:
    """The names in an expression."""
    return {token["name"] for token in _TOKEN.finditer(text) if token["name"]}


def evaluate(text: str, domain: PolynomialDomain, names: Mapping[str, Element]) -> Element:
    """The value of an expression, given those of its names."""
    parser = _Parser(text, domain, names)
    return parser.evaluate(parser.parse(), domain)


def evaluate_ratio(text: str, domain: PolynomialDomain, names: Mapping[str, Element]) -> Ratio:
    """The same for a quotient of polynomials. Its size is checked at each step."""
    parser = _Parser(text, domain, names)
    tree = parser.parse()
    try:
        return parser.ratio(tree)
    except (ZeroDenominatorError, LimitError) as error:
        raise located(error, parser.quoted) from None


class _Parser:
    def __init__(self, text: str, domain: PolynomialDomain, names: Mapping[str, Element]) -> None:
        self.quoted = repr(abridge(text))
        self.domain = domain
        self.names = names
        plain = all(name.isascii() or variables(name) == {name} for name in names)
        pattern = _TOKEN if plain else _ANY_NAME_TOKEN
        self.tokens = list(pattern.finditer(text if text.isascii() else text.translate(_SIGNS)))
        self.index = 0
        self.depth = 0

    def parse(self) -> _Node:
        node = self._sum()
        if self._peek():
            raise self._error("an operator")
        return node

    def evaluate(self, node: _Node, domain: PolynomialDomain) -> Element:
        if node.kind == "number":
            return domain.polynomial([node.value])
        if node.kind == "name":
            return self.names[node.value]
        values = [self.evaluate(part, domain) for part in node.parts]
        if node.kind == "^":
            return power(values[0], node.value, domain)
        if node.kind == "-":
            return -values[0]
        if node.kind == "/":
            if values[0].degree():
                found = "a polynomial" if values[0] else "zero in this field"
                raise RingError(f"{self.quoted}: expected a nonzero constant divisor, got {found}")
            return domain.normalizer(values[0])
        return in_pairs(values, operator.add if node.kind == "+" else operator.mul)

    def ratio(self, node: _Node) -> Ratio:
        domain = self.domain
        if not _divides(node):
            return Ratio(self.evaluate(node, domain), domain.one)
        values = list(map(self.ratio, node.parts))
        if node.kind == "^":
            return _ratios.power(values[0], node.value, domain)
        if node.kind == "-":
            return Ratio(-values[0].top, values[0].bottom)
        if node.kind == "/":
            return _ratios.invert(values[0], domain)
        combine = _ratios.add if node.kind == "+" else _ratios.multiply
        return in_pairs(values, partial(combine, domain=domain))

    def _peek(self) -> str:
        return self.tokens[self.index][0] if self.index < len(self.tokens) else ""

    def _take(self, *choices: str) -> str:
        token = self._peek()
        if token not in choices:
            return ""
        self.index += 1
        return token

    def _error(self, expected: str) -> ParseError:
        found = "the end"
        if self._peek():
            found = f"{abridge(self._peek())!r} at character {self.tokens[self.index].start() + 1}"
        return ParseError(f"{self.quoted}: expected {expected}, got {found}")

    def _sum(self) -> _Node:
        terms = [self._product()]
        while self._peek() in ("+", "-"):
            terms.append(self._product())
        if len(terms) == 1:
            return terms[0]
        sizes = [term.size for term in terms]
        bottom = sum(size.bottom for size in sizes)
        top = max(size.top for size in sizes) + bottom + math.log2(len(sizes))
        return _Node("+", None, tuple(terms), Size(max(s.degree for s in sizes), top, bottom))

    def _product(self) -> _Node:
        factors = [self._signed()]
        while (sign := self._take("*", "/")) or self._juxtaposed(factors[-1]):
            factor = self._signed()
            factors.append(_inverted(factor) if sign == "/" else factor)
        if len(factors) == 1:
            return factors[0]
        sizes = [factor.size for factor in factors]
        size = Size(*(sum(bounds) for bounds in zip(*sizes, strict=True)))
        # Scaling one polynomial by literal numbers cannot outgrow the text by much.
        if sum(factor.size.degree > 0 or factor.kind == "^" for factor in factors) > 1:
            size.check(self.domain, self.quoted)
        return _Node("*", None, tuple(factors), size)

    def _juxtaposed(self, previous: _Node) -> bool:
        """Whether a name or a bracket follows. 1/2x is ambiguous, and so no product."""
        if not self._peek():
            return False
        if previous.kind == "/":
            if self._peek() == "(" or self.tokens[self.index]["name"]:
                raise self._error("an operator, since what follows a divisor is ambiguous")
            return False
        if self._peek() == "(" and self.tokens[self.index - 1]["name"]:
            return self._brackets_hold_a_name()
        return bool(self._peek() == "(" or self.tokens[self.index]["name"])

    def _brackets_hold_a_name(self) -> bool:
        """s(s + 1) is a product, but sqrt(2) is a call."""
        depth = 0
        for index in range(self.index, len(self.tokens)):
            token = self.tokens[index]
            depth += (token[0] == "(") - (token[0] == ")")
            if token["name"] or not depth:
                return bool(token["name"])
        return False

    def _signed(self) -> _Node:
        if self.depth > MAX_NESTING:
            raise LimitError(f"{self.quoted}: expected at most {MAX_NESTING} levels of nesting")
        self.depth += 1
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign == "-"
        node = self._atom()
        if (exponent := self._exponent()) is not None:
            node = self._power(_inverted(node) if exponent < 0 else node, abs(exponent))
        self.depth -= 1
        return _Node("-", None, (node,), node.size) if negative else node

    def _power(self, base: _Node, exponent: int) -> _Node:
        size = base.size.power(exponent)
        size.check(self.domain, self.quoted)
        return _Node("^", exponent, (base,), size)

    def _exponent(self) -> int | None:
        """An exponent is an integer in every characteristic, so it is read over QQ."""
        if self._peek() and (raised := self.tokens[self.index]["raised"]):
            self.index += 1
            return int(flint.fmpz(lowered(raised)))
        if not self._take("^", "**"):
            return None
        outer = self.domain, self.names
        self.domain, self.names = polynomials(0, None), {}
        node = self._signed()
        if node.kind != "number" and node.size.top > 1 << 12:
            raise LimitError(f"{self.quoted}: expected an exponent of at most {1 << 12} bits")
        value = self.evaluate(node, self.domain)[0]
        self.domain, self.names = outer
        if value.q != 1:
            raise RingError(f"{self.quoted}: expected an integer exponent, got {value}")
        return int(value.p)

    def _atom(self) -> _Node:
        if self._take("("):
            node = self._sum()
            if not self._take(")"):
                raise self._error("')'")
            return node
        if not self._peek() or self.tokens[self.index].lastgroup not in ("number", "name"):
            raise self._error("a number, a variable or '('")
        token = self.tokens[self.index]
        self.index += 1
        if token["number"]:
            return self._number(token[0])
        if token[0] not in self.names:
            known = f"a polynomial in {' and '.join(self.names)}" if self.names else "a number"
            raise RingError(f"{self.quoted}: expected {known}, got the name {abridge(token[0])!r}")
        return _Node("name", token[0], (), Size(self.names[token[0]].degree(), 0, 0))

    def _number(self, text: str) -> _Node:
        if text.isdigit():
            return _integer(flint.fmpz(text))
        if any(letter in text and letter in self.names for letter in "eE"):
            raise ParseError(
                f"{self.quoted}: {abridge(text)} is ambiguous: its letter may be the variable or "
                "mark an exponent; write '*' before the variable"
            )
        try:
            value = decimal_ratio(Decimal(text))
        except (DecimalException, LimitError):
            raise LimitError(
                f"{self.quoted}: expected a decimal exponent of at most {MAX_EXPONENT}"
            ) from None
        parts = _integer(value.p), _inverted(_integer(value.q))
        return _Node("*", None, parts, Size(0, parts[0].size.top, parts[1].size.bottom))


def _divides(node: _Node) -> bool:
    return node.kind == "/" or any(map(_divides, node.parts))


def _integer(value: flint.fmpz) -> _Node:
    return _Node("number", value, (), Size(0, math.log2(int(value) or 1), 0))


def _inverted(node: _Node) -> _Node:
    return _Node("/", None, (node,), Size(0, node.size.bottom, node.size.top))
