"""The grammar, by recursive descent.

relation := sum [".." sum] {comparison sum [".." sum]}
sum      := term {("+" | "-" | "mod") term}
term     := factor {["*" | "/" | "%"] factor}
factor   := ["+" | "-"] atom {"!"} ["^" factor]
atom     := number | name | call | group | Pochhammer symbol | ("Sum" | "Product") "_" ranges term
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from typing import NoReturn

from pfetool.algebra.scalars import integer
from pfetool.errors import NotationError
from pfetool.notation import dialects, ranges
from pfetool.notation.lexer import Token, tokens
from pfetool.notation.source import Source
from pfetool.notation.vocabulary import BIG_OPERATORS
from pfetool.syntax import tree
from pfetool.syntax.tree import COMPARISONS, Add, Call, Listed, Mul, Name, Node, Number, Power, Span

MAX_NESTING = 100
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
#: What stands before a bracket that is an exponent.
_RAISED = re.compile(r"\^[\s{+-]*(\\left)?$")
_INFIX_WORDS = ("mod", "in", "to", "odd", "even", "and")


def parse(source: Source, start: int, end: int, open_ended: bool = False) -> Node:
    """Read source.text[start:end]. With `open_ended`, it may finish with "+ ...", which becomes the call "..."."""
    parser = _Parser(source, start, end, open_ended)
    node = parser.sum()
    if (token := parser.token).kind != "end":
        hints = {",": "a list of terms holds only numbers", "'": "write deriv(S) for a derivative"}
        unmatched = token.kind in _CLOSERS.values()
        parser.fail(f"{'unmatched' if unmatched else 'unexpected'} {token.text!r}", hints.get(token.kind, "remove it"))
    return node


class _Parser:
    def __init__(self, source: Source, start: int, end: int, open_ended: bool) -> None:
        self.source, self.open_ended = source, open_ended
        self.tokens = list(tokens(source.text, start, end, source.knows))
        self.place = self.depth = 0
        self.indices: list[str] = []
        #: The factors that a sum or product has read but does not cover, for the term around it.
        self.uncovered: list[tuple[int, Node]] = []
        #: The last "a mod m" read, which after "=" is a congruence.
        self.modulo: Call | None = None
        self.partners = self._pair_brackets()

    def _pair_brackets(self) -> dict[int, int]:
        partners, opened = {}, []
        for place, token in enumerate(self.tokens):
            if token.kind in _CLOSERS:
                opened.append(place)
                if len(opened) > MAX_NESTING:
                    self.fail(f"brackets nest more than {MAX_NESTING} deep, which is the limit", token=token)
            elif opened and token.kind == _CLOSERS[self.tokens[opened[-1]].kind]:
                partners[opened.pop()] = place
        if opened:
            token = self.tokens[opened[-1]]
            self.fail(f"this {token.text!r} is never closed", f"add {_CLOSERS[token.kind]!r}", token)
        return partners

    @property
    def token(self) -> Token:
        return self.tokens[self.place]

    def fail(self, cause: str, hint: str = "", token: Token | None = None) -> NoReturn:
        token = token or self.token
        raise NotationError(cause, self.source.text, (token.start, token.end), hint)

    def take(self, *kinds: str) -> str:
        """Step over the next token if it is one of these operators or words, and return which."""
        token = self.token
        found = token.text if token.kind == "name" else token.kind
        self.place += found in kinds
        return found if found in kinds else ""

    def expect(self, kind: str) -> None:
        if not self.take(kind):
            self.fail(
                f"unexpected {self.token.text!r}" if self.token.text else "the text ends early", f"expected {kind!r}"
            )

    def since(self, first: Token) -> Span:
        return first.start, self.tokens[self.place - 1].end

    def touching(self) -> bool:
        return self.tokens[self.place - 1].end == self.token.start

    def relation(self) -> Node:
        """Read a chain of comparisons, as the call "chain" of each neighbouring pair if there are several."""
        first, left, links = self.token, self.interval(), []
        while True:
            if word := self.take("odd", "even", "prime"):
                links.append(Call(word, (left,), span=self.since(first)))
            elif sign := self.take(*COMPARISONS, "in"):
                right = self.interval()
                sides = self.congruent(left, right) if sign in ("=", "!=") else (left, right)
                links.append(Call(sign, sides, span=self.since(first)))
                left = right
            else:
                return left if not links else links[0] if len(links) == 1 else Call("chain", tuple(links))

    def congruent(self, left: Node, right: Node) -> tuple[Node, Node]:
        """Return the sides of an equation, turning "a = b mod m" and "a = b (mod m)" into mod(a - b, m) = 0."""
        if self.modulus_follows():
            self.place += 2
            modulus = self.sum()
            self.expect(")")
        elif self.modulo is not None and right is self.modulo:
            right, modulus = self.modulo.arguments
        else:
            return left, right
        return Call("mod", (Add(((1, left), (-1, right)), left.span), modulus), span=left.span), Number(0)

    def modulus_follows(self) -> bool:
        following = self.tokens[self.place : self.place + 3]
        return [token.text for token in following[:2]] == ["(", "mod"] and following[2].kind != "("

    def interval(self) -> Node:
        first, low = self.token, self.sum()
        return Call("..", (low, self.sum()), span=self.since(first)) if self.take("..", "to") else low

    def sum(self) -> Node:
        first = self.token
        parts = [(-1 if not self.remainder_follows() and self.take("+", "-") == "-" else 1, self.term())]
        while sign := self.take("+", "-", "mod"):
            if sign == "mod":
                dividend = _sum(parts, (first.start, self.tokens[self.place - 2].end))
                if len(parts) > 1:
                    self.source.note(f"mod is read as applying to all of {self.source.quote(dividend.span)}")
                self.modulo = Call("mod", (dividend, self.term()), span=self.since(first))
                parts = [(1, self.modulo)]
            elif self.open_ended and self.take("...") and self.token.kind == "end":
                return Call("...", (Add(tuple(parts), self.since(first)),), span=self.since(first))
            else:
                parts.append((1 if sign == "+" else -1, self.term()))
        return _sum(parts, self.since(first))

    def remainder_follows(self) -> bool:
        """Whether this is -a % m, in which the minus belongs to a, as in PARI/GP and Python."""
        place = self.place + 1
        while self.token.kind == "-" and self.tokens[place].kind not in ("+", "-", ",", ")", "]", "}", "end", "%"):
            place = self.partners.get(place, place) + 1
        return self.token.kind == "-" and self.tokens[place].kind == "%"

    def term(self) -> Node:
        first = self.token
        return _product(self.factors(), self.since(first))

    def factors(self) -> list[tuple[int, Node]]:
        first = self.token
        parts = [(1, self.factor())]
        while True:
            parts += self.uncovered
            self.uncovered = []
            if self.take("%"):
                arguments = (_product(parts, self.since(first)), self.with_index(self.factor))
                parts = [(1, Call("mod", arguments, span=self.since(first)))]
            elif sign := self.take("*", "/"):
                parts.append((1 if sign == "*" else -1, self.factor()))
            elif self.starts_factor():
                opening, touches, factor = self.token, self.touching(), self.factor()
                divides = parts[-1][0] < 0 and dialects.also_divides(self.source, parts, factor, opening, touches)
                parts.append((-1 if divides else 1, factor))
            else:
                return parts

    def starts_factor(self) -> bool:
        token = self.token
        if token.kind == "name":
            ends_range = token.text == "prime" and self.tokens[self.place + 1].kind not in _CLOSERS
            return token.text not in _INFIX_WORDS and not ends_range
        return token.kind in _CLOSERS and not self.modulus_follows()

    def factor(self) -> Node:
        first = self.token
        self.depth += 1
        if self.depth > MAX_NESTING + 1:
            self.fail(f"the formula nests more than {MAX_NESTING} deep, which is the limit")
        if self.depth == 16:  # each level takes some tens of frames, here and when the terms are computed
            sys.setrecursionlimit(max(sys.getrecursionlimit(), 80 * MAX_NESTING))
        if sign := self.take("+", "-"):
            node = self.factor()
            node = Add(((-1, node),), self.since(first)) if sign == "-" else node
        else:
            node = self.atom()
            while self.take("!"):
                name = "double_factorial" if self.touching() and self.take("!") else "factorial"
                node = Call(name, (node,), span=self.since(first))
            if self.take("^"):
                exponent = self.with_index(self.factor)
                if isinstance(node, Name) and self.source.is_series(node.name) and self.argument_follows():
                    node = self.call(node.name, first)  # chi^3(q)
                elif isinstance(exponent, Name) and self.token.kind == "(" and self.touching():
                    self.source.note(f"the exponent of {self.source.quote(self.since(first))} is read as ending there")
                elif isinstance(node, Call) and node.name == "pochhammer" and self.take("_"):  # (q;q)^2_n
                    node = node._replace(arguments=(*node.arguments[:2], self.subscript()))
                node = dialects.power(node, exponent, self.since(first))
            elif first.kind == "(" and not _RAISED.search(self.source.text, max(0, first.start - 12), first.start):
                dialects.settle_legendre_symbol(self.source, node, self.indices)
        self.depth -= 1
        return node

    def with_index(self, read: Callable[[], Node]) -> Node:
        """Read an exponent or subscript, taking the 2k of x^2k as one."""
        first, node = self.token, read()
        if (
            first.kind == "number"
            and self.touching()
            and self.token.kind == "name"
            and self.token.text in (*self.indices, *self.source.constants)
        ):
            node = Mul(((1, node), (1, self.factor())), self.since(first))
            self.source.note(f"all of {self.source.quote(node.span)} is read as the exponent or subscript")
        return node

    def argument_follows(self) -> bool:
        """Whether a bracket comes next that holds a monomial, as in f1(q^2), and not a factor, as in f1(1-q)."""
        if self.token.kind != "(" or not self.touching():
            return False
        place, end = self.place + 1, self.partners[self.place]
        names = any(token.kind == "name" for token in self.tokens[place:end])
        while (place := self.partners.get(place, place) + 1) < end:
            if self.tokens[place].kind in ("+", "-", ";") and self.tokens[place - 1].kind != "^":
                return False
        return names

    def atom(self) -> Node:
        token = self.token
        if token.kind in _CLOSERS:
            return self.group()
        if token.kind not in ("number", "name"):
            hint = (
                "write the general term with Sum_{k>=1}" if token.kind == "..." else "expected a number, a name or '('"
            )
            self.fail(f"unexpected {token.text!r}" if token.text else "the formula ends early", hint)
        self.place += 1
        if token.kind == "name":
            return self.named(token)
        units, _, decimals = token.text.partition(".")
        number = Number(integer(units + decimals), self.since(token))
        return Mul(((1, number), (-1, Number(10 ** len(decimals)))), number.span) if decimals else number

    def items(self, separator: tuple[str, ...] = (",",)) -> list[Node]:
        found = [self.item()]
        while self.take(*separator):
            found.append(self.item())
        return found

    def item(self) -> Node:
        """Read an argument. A bracket that is the whole of it is a list, even of one item."""
        keyword = self.token.kind == "name" and self.tokens[self.place + 1].kind == "="
        opening = self.place + 2 * keyword
        whole = self.tokens[opening].kind in ("[", "{") and self.tokens[self.partners[opening] + 1].kind in (
            ",",
            ")",
            "]",
        )
        node = self.relation()
        if whole and keyword and isinstance(node, Call) and not isinstance(node.arguments[1], Listed):
            return node._replace(arguments=(node.arguments[0], Listed(node.arguments[1:], node.span)))
        return Listed((node,), node.span) if whole and not keyword and not isinstance(node, Listed) else node

    def group(self) -> Node:
        first = self.token
        self.place += 1
        rows = [self.items()]
        while self.take(";"):
            rows.append(self.items())
        self.expect(_CLOSERS[first.kind])
        span = self.since(first)
        if first.kind == "[" and len(rows) > 1:
            return dialects.eta_signature(self.source, rows, span)
        if first.kind == "(" and (len(rows) > 1 or self.token.kind == "_"):
            length = self.with_index(self.subscript) if self.take("_") else None
            return dialects.pochhammer(self.source, rows, length, self.since(first))
        if first.kind == "[" and len(rows[0]) == 1:
            dialects.refuse_special_brackets(self.source, rows[0][0], span, self.starts_factor())
        if len(rows) > 1:
            self.fail("a semicolon does not belong here", "write a q-Pochhammer symbol as (a; q)_n", first)
        return rows[0][0]._replace(span=span) if len(rows[0]) == 1 else Listed(tuple(rows[0]), span)

    def subscript(self) -> Node:
        token = self.token
        if token.kind != "name":
            return self.atom()
        self.place += 1
        return Name(token.text, self.since(token))

    def named(self, first: Token) -> Node:
        name, source = first.text, self.source
        if name in BIG_OPERATORS and self.token.kind in ("_", "{"):
            return self.big(first)
        if name in ("frac", "binom"):
            top, bottom = self.braced_pair()
            span = self.since(first)
            return Mul(((1, top), (-1, bottom)), span) if name == "frac" else Call("binomial", (top, bottom), span=span)
        if name == "sqrt" and self.token.kind != "(" and (self.token.kind != "[" or source.text[first.start] == "\\"):
            degree = self.group() if self.token.kind == "[" else Number(2)
            return Power(self.atom(), tree.times(over=(degree,)), self.since(first))
        before: list[Node] = []
        if self.take("_") or (self.token.kind == "[" and name in ("sigma", "theta")):
            name, before = dialects.subscripted(source, name, self.subscript(), self.since(first))
        if name == "f" and before:
            return dialects.eta_factor(before[0], self.since(first))
        if name not in self.indices and self.is_call(name):
            return self.call(name, first, before)
        if before:
            self.fail(f"{name} needs an argument", f"write {name}_k(n)", first)
        return Name(name, self.since(first))

    def braced_pair(self) -> tuple[Node, Node]:
        token = self.token
        if token.kind == "number" and len(token.text) == 2:  # \frac12
            self.place += 1
            return Number(int(token.text[0]), self.since(token)), Number(int(token.text[1]), self.since(token))
        return self.subscript(), self.subscript()

    def is_call(self, name: str) -> bool:
        source = self.source
        if name in source.constants or name in ("pi", "oo") or self.token.kind not in ("(", "["):
            return False
        if re.fullmatch(r"f\d+", name) or (re.fullmatch(r"[a-z]\d*", name) and not source.knows(name)):
            return name not in "qxzijkmn" and self.argument_follows()
        inside = self.tokens[self.place : self.partners[self.place]]
        return not (source.is_series(name) and not self.touching() and any(t.kind in "+;" for t in inside))

    def call(self, name: str, first: Token, before: list[Node] | None = None) -> Node:
        closer = _CLOSERS[self.token.kind]
        self.place += 1
        arguments = [] if self.token.kind == closer else self.items()
        self.expect(closer)
        node = dialects.call(self.source, name, [*(before or []), *arguments], self.since(first))
        numeric = not {"q", "x"} & tree.free_names(node)
        if isinstance(node, Call) and name in self.source.families and numeric and self.argument_follows():
            inside = self.tokens[self.place : self.partners[self.place]]
            if any(token.text in ("q", "x") for token in inside):  # colored(r=3)(q^2)
                return node._replace(arguments=(*node.arguments, self.group()), span=self.since(first))
        return node

    def big(self, first: Token) -> Node:
        self.take("_")
        closer = _CLOSERS.get(self.token.kind)
        if closer is None:
            self.fail("a sum or product needs its range", f"write {first.text}_{{k>=1}}")
        self.place += 1
        clauses = self.items((",", ";", "and"))
        self.expect(closer)
        if len(clauses) == 1 and isinstance(clauses[0], Listed):  # \substack
            clauses = list(clauses[0].items)
        if self.take("^"):
            clauses[0] = ranges.with_upper_limit(self.source, clauses[0], self.subscript())
        limits = ranges.read(self.source, clauses, self.indices)
        depth = len(self.indices)
        self.indices += [limit.variable for limit in limits]
        operator, opening, parts = BIG_OPERATORS[first.text], self.token, self.factors()
        del self.indices[depth:]
        covered = ranges.covered(self.source, operator, limits, parts)
        parts, self.uncovered = parts[:covered], parts[covered:]
        end = parts[-1][1].span[1]
        return ranges.nested(operator, limits, _product(parts, (opening.start, end)), (first.start, end))


def _product(parts: list[tuple[int, Node]], span: Span) -> Node:
    return parts[0][1] if len(parts) == 1 else Mul(tuple(parts), span)


def _sum(parts: list[tuple[int, Node]], span: Span) -> Node:
    return parts[0][1] if len(parts) == 1 and parts[0][0] == 1 else Add(tuple(parts), span)
