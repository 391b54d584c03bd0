"""The shapes that a series is held in. Each gives any number of terms on demand, so precision is never lost.

A form is q^start times a power series, which may itself begin with zeros. `start` may be negative or fractional.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import gcd
from operator import add, sub

from pfetool import progress
from pfetool.algebra.rings import RATIONALS, Element, Expansion, Poly, Residues, Ring, exactly
from pfetool.algebra.scalars import text, whole
from pfetool.algebra.symbolic import Rational, Scalar
from pfetool.core.matrix import Matrix
from pfetool.engine import blocks, memory, routes
from pfetool.errors import NotEnoughTerms, PfeError

#: A summand is got from the one before if they differ by at most this many binomials.
_RATIO = 12


class FractionalPowers(PfeError):
    """The powers of q do not differ by whole numbers; they would after q -> q^denominator."""

    def __init__(self, denominator: int) -> None:
        super().__init__(denominator)
        self.denominator = denominator

    def __str__(self) -> str:
        return f"the powers of q do not differ by whole numbers: replace q by q^{text(self.denominator)}"


def steps(distance: Rational) -> int:
    """Return a difference of two powers of q, which must be whole."""
    if distance.denominator != 1:
        raise FractionalPowers(distance.denominator)
    return distance.numerator


class Form:
    start: Rational = 0
    #: How many coefficients from `start` on are determined, or None for all.
    known: int | None = None

    def _expand(self, n: int, ring: Ring) -> Expansion:
        raise NotImplementedError

    def expand(self, n: int, ring: Ring) -> Expansion:
        """Return the first n >= 1 coefficients from `start` on."""
        if self.known is not None and n > self.known:
            raise NotEnoughTerms(f"only {self.known} terms are known, and {text(n)} are needed")
        return self._expand(n, ring)

    def window(self, first: Rational, n: int, ring: Ring) -> list[Element]:
        """Return the coefficients of q^first, ..., q^(first+n-1)."""
        skip = steps(first - self.start)
        if n + skip <= 0 or n == 0:
            return [ring.element(0)] * n
        if self.known is None:
            modulus = ring.modulus if isinstance(ring, Residues) else None
            memory.require_terms(n + skip, modulus, self.glimpse)
        found = ring.terms(self.expand(n + skip, ring), n + skip)
        return found if skip == 0 else found[skip:] if skip > 0 else [ring.element(0)] * -skip + found

    def exact(self, first: Rational, n: int) -> list[Scalar]:
        return exactly(lambda ring: self.window(first, n, ring))

    def glimpse(self, n: int) -> list[Scalar]:
        """Return a few coefficients from `start` on, without reporting the route to them."""
        with progress.listening(None):
            return self.exact(self.start, n)


class Polynomial(Form):
    """Finitely many terms, and zeros after them."""

    def __init__(self, terms: Mapping[Rational, Scalar]) -> None:
        self.terms = {whole(k): whole(c) for k, c in terms.items() if c != 0}
        self.start = min(self.terms, default=0)
        self.shifted = {steps(k - self.start): c for k, c in self.terms.items()}

    def _expand(self, n: int, ring: Ring) -> Expansion:
        return ring.sparse(self.shifted, n)


class Product(Form):
    """scale * q^start * the series of a matrix. The scale is not 0."""

    def __init__(self, scale: Scalar, start: Rational, matrix: Matrix) -> None:
        self.scale, self.start, self.matrix, self.known = whole(scale), whole(start), matrix, matrix.known

    def _expand(self, n: int, ring: Ring) -> Expansion:
        terms = routes.expand(self.matrix.layers, n, ring)
        if self.scale != 1 and isinstance(terms, list):
            scale = ring.element(self.scale)
            return [ring.element(c * scale) for c in terms]
        return ring.scaled(terms, self.scale)


class Lazy(Form):
    """Whatever a function computes."""

    def __init__(self, start: Rational, known: int | None, compute: Callable[[int, Ring], Expansion]) -> None:
        self.start, self.known, self._compute = whole(start), known, compute

    def _expand(self, n: int, ring: Ring) -> Expansion:
        return self._compute(n, ring)


class Sum(Form):
    """A sum, perhaps infinite: `parts(limit)` yields at least the parts that have a term below q^limit.

    The products in a sum that `is_long` are many and alike, and are added up term by term.
    """

    def __init__(
        self, start: Rational, known: int | None, parts: Callable[[Rational], Iterable[Form]], is_long: bool = False
    ) -> None:
        self.start, self.known, self.parts, self.is_long = start, known, parts, is_long

    def _expand(self, n: int, ring: Ring) -> Expansion:
        whole_parts: Poly = ring.poly([])
        listed: list[Element] = []
        before: tuple[Matrix, list[Element]] | None = None
        for part in self.parts(self.start + n):
            if isinstance(part, Polynomial) and not part.terms:
                continue
            lag = steps(part.start - self.start)
            if (count := n - lag) <= 0:
                continue
            progress.advance("summing", lag, n)
            if isinstance(part, Polynomial):
                listed = listed or [0] * n
                for k, c in part.shifted.items():
                    if k < count:
                        listed[lag + k] += ring.element(c)
            elif isinstance(part, Product) and part.known is None and self.is_long:
                if (stride := _stride(part, count)) > 1:  # as in a Lambert series
                    layers = [
                        each._replace(stretch=each.stretch // stride)
                        for each in part.matrix.layers
                        if each.stretch < count
                    ]
                    terms = ring.terms(routes.expand(layers, -(-count // stride), ring), -(-count // stride))
                else:
                    terms = _from_neighbour(part.matrix, before, count, ring)
                    before = part.matrix, terms
                listed, scale = listed or [0] * n, ring.element(part.scale)
                listed[lag::stride] = map(add, listed[lag::stride], terms if scale == 1 else (scale * c for c in terms))
            else:
                whole_parts = whole_parts + ring.poly(part.expand(count, ring)).left_shift(lag)
        return whole_parts + ring.poly(listed)


def _stride(part: Product, n: int) -> int:
    """Return the d for which the first n terms are those of a series in q^d."""
    return gcd(*(layer.stretch for layer in part.matrix.layers if layer.stretch < n)) or n


def _from_neighbour(matrix: Matrix, before: tuple[Matrix, list[Element]] | None, n: int, ring: Ring) -> list[Element]:
    """Expand a summand, from the one before if their ratio is a few binomials, as in a q-hypergeometric sum."""
    if before is not None and len(before[1]) >= n:
        ratio = (matrix / before[0]).structure
        factors = [(base[-1], e) for base, e in ratio.polynomials.items() if len(base) == 2 and isinstance(e, int)]
        plain = len(factors) == len(ratio.polynomials) and not (ratio.eta or ratio.symbols or ratio.rest)
        if plain and sum(abs(e) for _, e in factors) <= _RATIO:
            terms = before[1][:n]
            for (k, c), exponent in factors:
                for _ in range(abs(exponent) if k < n else 0):
                    _apply_binomial(terms, ring.element(c), k, exponent < 0, ring)
            return terms
    return ring.terms(routes.expand(matrix.layers, n, ring), n)


def _apply_binomial(terms: list[Element], c: Element, k: int, dividing: bool, ring: Ring) -> None:
    """Multiply or divide by 1 + c q^k in place."""
    plain = ring is RATIONALS and c in (1, -1)
    operation = (sub if (c == 1) == dividing else add) if plain else partial(_step, ring, -c if dividing else c)
    size = k if dividing else len(terms)
    for start in range(k, len(terms), size):
        terms[start : start + size] = map(operation, terms[start : start + size], terms[start - k : start - k + size])


def _step(ring: Ring, c: Element, term: Element, earlier: Element) -> Element:
    return ring.element(term + c * earlier)


class ColumnSumsOf(Form):
    """The series of the column sums of a matrix, which is remembered for the sake of their recurrences."""

    start = 1

    def __init__(self, matrix: Matrix) -> None:
        self.matrix, self.known = matrix, matrix.known and matrix.known - 1

    def _expand(self, n: int, ring: Ring) -> Expansion:
        return blocks.column_sums(self.matrix.layers, n + 1, ring)[1:]
