"""The shapes that a series is held in. Each gives any number of terms on demand, so precision is never lost.

A form is q^start times a power series, which may itself begin with zeros. `start` may be negative or fractional.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from math import gcd

from pfetool import progress
from pfetool.algebra.rings import Element, Expansion, Poly, Residues, Ring, exactly
from pfetool.algebra.scalars import text, whole
from pfetool.algebra.symbolic import Rational, Scalar
from pfetool.core.matrix import Matrix
from pfetool.engine import blocks, memory, routes
from pfetool.errors import NotEnoughTerms, PfeError

#: A summand in powers of q^d is added term by term from this d on, and as a whole polynomial below it.
_STRIDE = 8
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
    """A sum, perhaps infinite: `parts(limit)` yields at least the parts that have a term below q^limit."""

    def __init__(self, start: Rational, known: int | None, parts: Callable[[Rational], Iterable[Form]]) -> None:
        self.start, self.known, self.parts = start, known, parts

    def _expand(self, n: int, ring: Ring) -> Expansion:
        whole_parts: Poly = ring.poly([])
        scattered: list[Element] = []
        before: tuple[Matrix, Poly, int] | None = None
        for part in self.parts(self.start + n):
            if isinstance(part, Polynomial) and not part.terms:
                continue
            lag = steps(part.start - self.start)
            if (count := n - lag) <= 0:
                continue
            progress.advance("summing", lag, n)
            if (terms := _scattered(part, count, ring)) is not None:
                scattered = scattered or [0] * n
                for k, c in terms:
                    scattered[lag + k] += c
            elif isinstance(part, Product) and part.known is None:
                poly = _from_neighbour(part.matrix, before, count, ring)
                before = part.matrix, poly, count
                whole_parts = whole_parts + ring.scaled(poly, part.scale).left_shift(lag)
            else:
                whole_parts = whole_parts + ring.poly(part.expand(count, ring)).left_shift(lag)
        return whole_parts + ring.poly(scattered)


def _scattered(part: Form, n: int, ring: Ring) -> Iterable[tuple[int, Element]] | None:
    """Return the (power, coefficient) pairs of a summand if they are few, as in a Lambert series."""
    if isinstance(part, Polynomial):
        return ((k, ring.element(c)) for k, c in part.shifted.items() if k < n)
    if not isinstance(part, Product) or part.known is not None:
        return None
    layers = [layer for layer in part.matrix.layers if layer.stretch < n]
    stretch = gcd(*(layer.stretch for layer in layers)) or n
    if stretch < min(n, _STRIDE):
        return None
    shrunk = [layer._replace(stretch=layer.stretch // stretch) for layer in layers]
    count, scale = -(-n // stretch), ring.element(part.scale)
    return ((k * stretch, c * scale) for k, c in enumerate(ring.terms(routes.expand(shrunk, count, ring), count)))


def _from_neighbour(matrix: Matrix, before: tuple[Matrix, Poly, int] | None, n: int, ring: Ring) -> Poly:
    """Expand a summand, from the one before if their ratio is a few binomials, as in a q-hypergeometric sum."""
    if before is not None and before[2] >= n:
        ratio = (matrix / before[0]).structure
        factors = [(base[-1], e) for base, e in ratio.polynomials.items() if len(base) == 2 and isinstance(e, int)]
        plain = len(factors) == len(ratio.polynomials) and not (ratio.eta or ratio.symbols or ratio.rest)
        if plain and sum(abs(e) for _, e in factors) <= _RATIO:
            poly = before[1].truncate(n)
            for (k, c), exponent in factors:
                for _ in range(abs(exponent)):
                    poly = _times_binomial(poly, c, k, n, ring) if exponent > 0 else _over_binomial(poly, c, k, n, ring)
            return poly
    return ring.poly(routes.expand(matrix.layers, n, ring))


def _times_binomial(poly: Poly, c: Scalar, k: int, n: int, ring: Ring) -> Poly:
    return poly + ring.scaled(poly.truncate(n - k), c).left_shift(k) if k < n else poly


def _over_binomial(poly: Poly, c: Scalar, k: int, n: int, ring: Ring) -> Poly:
    """Divide by 1 + c q^k, as 1/(1 - x) = (1 + x)(1 + x^2)(1 + x^4)...."""
    x = ring.element(-c)
    while k < n:
        poly, x, k = _times_binomial(poly, x, k, n, ring), ring.element(x * x), 2 * k
    return poly


class ColumnSumsOf(Form):
    """The series of the column sums of a matrix, which is remembered for the sake of their recurrences."""

    start = 1

    def __init__(self, matrix: Matrix) -> None:
        self.matrix, self.known = matrix, matrix.known and matrix.known - 1

    def _expand(self, n: int, ring: Ring) -> Expansion:
        return blocks.column_sums(self.matrix.layers, n + 1, ring)[1:]
