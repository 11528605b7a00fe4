"""The grammar: text in, a tree out."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NoReturn

from adam.errors import DefinitionError

Kind = Literal[
    "number", "text", "missing", "name", "call", "arithmetic",
    "compare", "in", "contains", "is missing", "not", "and", "or",
]  # fmt: skip

MAX_DEPTH = 40
MAX_LENGTH = 20_000
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_SPELLINGS = {
    "==": "=",
    "^=": "!=",
    "eq": "=",
    "ne": "!=",
    "lt": "<",
    "le": "<=",
    "gt": ">",
    "ge": ">=",
}
_KEYWORDS = {"and", "or", "not", "in", "is", "missing", "contains", *_SPELLINGS}
_TOKEN = re.compile(
    r"""\s*(?:
      (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    | (?P<name>[A-Za-z_][A-Za-z0-9_]*(?:\.[A-Za-z_][A-Za-z0-9_]*)?)
    | (?P<text>'(?:[^']|'')*'|"(?:[^"]|"")*")
    | (?P<symbol>\*\*|\|\||[<>=!^]=|[-+*/<>=(),])
    | (?P<unknown>\S)
    )""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Node:
    """`value` is the literal, the name or the operator; for arithmetic, the operators in turn."""

    kind: Kind
    value: str | float | tuple[str, ...] = ""
    operands: tuple["Node", ...] = ()


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    position: int


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    if len(text) > MAX_LENGTH:
        raise DefinitionError(f"An expression may have {MAX_LENGTH:,} characters. Split this one.")
    return _Parser(text).whole()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for operand in node.operands:
        yield from walk(operand)


def names_in(node: Node) -> list[str]:
    return list(dict.fromkeys(str(part.value) for part in walk(node) if part.kind == "name"))


def variables_in(*texts: str | None) -> list[str]:
    """The variables that these expressions read, each once, in order of appearance."""
    return list(dict.fromkeys(name for text in texts if text for name in names_in(parse(text))))


def is_condition(node: Node) -> bool:
    return node.kind in ("compare", "in", "contains", "is missing", "not", "and", "or")


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text.rstrip()):
        kind = str(match.lastgroup)
        word = match[kind]
        position = match.start(kind)
        if kind == "symbol" or (kind == "name" and word.lower() in _KEYWORDS):
            kind, word = "symbol", _SPELLINGS.get(word.lower(), word.lower())
        yield _Token(kind, word, position)
    yield _Token("end", "", len(text))


class _Parser:
    """Recursive descent: a method per level, loosest binding first."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_tokens(text))
        self.index = 0
        self.depth = 0

    def fail(self, expected: str) -> NoReturn:
        token = self.tokens[self.index]
        if token.kind == "unknown" and token.text in "'\"":
            fault = f"the quotation mark at character {token.position + 1} is never closed"
        elif token.kind == "end":
            fault = f"expected {expected} at the end"
        else:
            fault = f"expected {expected} at character {token.position + 1}, not {token.text}"
        raise DefinitionError(f'Cannot read "{self.text.strip()}": {fault}.')

    def accept(self, *symbols: str) -> str:
        token = self.tokens[self.index]
        if token.kind != "symbol" or token.text not in symbols:
            return ""
        self.index += 1
        return token.text

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            self.fail(f"'{symbol}'")

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.fail(f"at most {MAX_DEPTH} levels of nesting")
        node = rule()
        self.depth -= 1
        return node

    def whole(self) -> Node:
        node = self.either()
        if self.tokens[self.index].kind != "end":
            self.fail("an operator (text values go in quotes)")
        return node

    def either(self) -> Node:
        return self.joined("or", self.both)

    def both(self) -> Node:
        return self.joined("and", self.negation)

    def joined(self, word: Literal["and", "or"], rule: Callable[[], Node]) -> Node:
        operands = [rule()]
        while self.accept(word):
            operands.append(rule())
        return Node(word, operands=tuple(operands)) if len(operands) > 1 else operands[0]

    def negation(self) -> Node:
        if self.accept("not"):
            return Node("not", operands=(self.nested(self.negation),))
        return self.comparison()

    def comparison(self) -> Node:
        left = self.concatenation()
        if self.accept("is"):
            negated = self.accept("not")
            self.expect("missing")
            return _negated_if(negated, Node("is missing", operands=(left,)))
        negated = self.accept("not")
        if word := self.accept("in", "contains"):
            items = self.listed() if self.accept("(") else (self.atom(),)
            kind: Kind = "in" if word == "in" else "contains"
            return _negated_if(negated, Node(kind, operands=(left, *items)))
        if negated:
            self.fail("'in' or 'contains'")
        links = []
        while operator := self.accept(*COMPARISONS):
            right = self.concatenation()
            links.append(Node("compare", operator, (left, right)))
            left = right
        if len(links) > 1:
            return Node("and", operands=tuple(links))
        return links[0] if links else left

    def concatenation(self) -> Node:
        return self.chain(("||",), self.sum)

    def sum(self) -> Node:
        return self.chain(("+", "-"), self.product)

    def product(self) -> Node:
        return self.chain(("*", "/"), self.signed)

    def chain(self, symbols: tuple[str, ...], rule: Callable[[], Node]) -> Node:
        operands, operators = [rule()], []
        while operator := self.accept(*symbols):
            operators.append(operator)
            operands.append(rule())
        return Node("arithmetic", tuple(operators), tuple(operands)) if operators else operands[0]

    def signed(self) -> Node:
        if self.accept("-"):
            operand = self.nested(self.signed)
            if operand.kind == "number" and isinstance(operand.value, float):
                return Node("number", -operand.value)
            return Node("arithmetic", ("-",), (Node("number", 0.0), operand))
        base = self.atom()
        if self.accept("**"):
            return Node("arithmetic", ("**",), (base, self.nested(self.signed)))
        return base

    def listed(self) -> tuple[Node, ...]:
        items = [self.nested(self.either)]
        while self.accept(","):
            items.append(self.nested(self.either))
        self.expect(")")
        return tuple(items)

    def atom(self) -> Node:
        if self.accept("("):
            node = self.nested(self.either)
            self.expect(")")
            return node
        if self.accept("missing"):
            return Node("missing")
        token = self.tokens[self.index]
        if token.kind not in ("number", "text", "name"):
            self.fail("a variable, a number or text in quotes")
        self.index += 1
        if token.kind == "number":
            return Node("number", float(token.text))
        if token.kind == "text":
            quote = token.text[0]
            content = token.text[1:-1].replace(quote * 2, quote)
            return Node("text", content) if content else Node("missing")
        if self.accept("("):
            return Node("call", token.text.lower(), () if self.accept(")") else self.listed())
        return Node("name", token.text)


def _negated_if(negated: str, node: Node) -> Node:
    return Node("not", operands=(node,)) if negated else node
