"""Coefficient rings. The engine is written once, against `Ring` and the methods of a FLINT polynomial.

A `Poly` has +, -, multiplication by an element, `mul_low`, `truncate`, `left_shift`, `right_shift`,
`derivative` and `coeffs`. An `Element` is a plain Python number of the ring.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm
from operator import index
from typing import Any, TypeAlias, TypeVar

from flint import fmpq, fmpq_poly, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from pfetool.algebra.scalars import coprime_fraction, text, whole
from pfetool.algebra.symbolic import Scalar, Symbolic
from pfetool.errors import NoResidue

Poly: TypeAlias = Any
Element: TypeAlias = Any
#: The first terms of a series, in whichever of the two shapes they were computed.
Expansion: TypeAlias = Any
T = TypeVar("T")


class NeedsSymbols(Exception):
    """A symbol turned up among rationals; `exactly` starts again with symbols."""


class Ring(ABC):
    #: Whether multiplying polynomials is quasi-linear, so that Newton's iteration pays.
    fast = True

    @abstractmethod
    def element(self, value: Scalar) -> Element: ...

    @abstractmethod
    def _poly(self, terms: Sequence[Element]) -> Poly: ...

    @abstractmethod
    def _terms(self, poly: Poly) -> list[Element]: ...

    def poly(self, terms: Expansion) -> Poly:
        return self._poly(terms) if isinstance(terms, list) else terms

    def terms(self, poly: Expansion, n: int) -> list[Element]:
        """Return the first n coefficients. A list must already hold this ring's elements."""
        found = poly[:n] if isinstance(poly, list) else self._terms(poly if len(poly) <= n else poly.truncate(n))
        found += [self.element(0)] * (n - len(found))
        return found

    def sparse(self, terms: Mapping[int, Scalar], n: int) -> Poly:
        dense: list[Element] = [0] * (max((k for k in terms if k < n), default=0) + 1)
        for k, c in terms.items():
            if k < n:
                dense[k] = c
        return self._poly(dense)

    def scaled(self, poly: Poly, factor: Scalar) -> Poly:
        return poly if factor == 1 else poly * self.element(factor)

    def powers(self, base: Scalar, n: int) -> list[Element]:
        """Return base^0, ..., base^(n-1)."""
        found, factor = [self.element(1)], self.element(base)
        while len(found) < n:
            found.append(self.element(found[-1] * factor))
        return found[:n]

    def substituted(self, poly: Expansion, scale: Scalar, stretch: int, n: int) -> Poly:
        """Return n terms of poly(scale * q^stretch)."""
        if scale == 1 and stretch == 1:
            return self.poly(poly)
        count = -(-n // stretch)
        terms = self.terms(poly, count)
        if scale != 1:
            terms = [c * z for c, z in zip(terms, self.powers(scale, count), strict=True)]
        dense: list[Element] = [0] * n
        dense[:: min(stretch, n or 1)] = terms
        return self._poly(dense)


class Integers(Ring):
    """Spares the engine the copies that a common denominator costs. Its polynomials serve as rational ones."""

    def element(self, value: Scalar) -> Element:
        return value

    def _poly(self, terms: Sequence[Element]) -> Poly:
        return fmpz_poly(list(terms))

    def _terms(self, poly: Poly) -> list[Element]:
        terms = poly.coeffs()
        for start in range(0, len(terms), 4096):  # in place, so that FLINT's copies are freed on the way
            terms[start : start + 4096] = map(index, terms[start : start + 4096])
        return terms  # type: ignore[no-any-return]

    def sparse(self, terms: Mapping[int, Element], n: int) -> Poly:
        poly: Poly = fmpz_poly()
        for k in sorted((k for k in terms if k < n), reverse=True):
            poly[k] = terms[k]
        return poly

    def substituted(self, poly: Expansion, scale: Scalar, stretch: int, n: int) -> Poly:
        if scale != 1 or not 1 < stretch < n:
            return super().substituted(poly, scale, stretch, n)
        return self.poly(poly).truncate(-(-n // stretch)).inflate(stretch)


class Rationals(Ring):
    def element(self, value: Scalar) -> Element:
        if isinstance(value, Symbolic):
            raise NeedsSymbols
        return whole(value)

    def _poly(self, terms: Sequence[Element]) -> Poly:
        kinds = set(map(type, terms))
        if Symbolic in kinds:
            raise NeedsSymbols
        if Fraction not in kinds:
            return fmpq_poly(fmpz_poly(list(terms)))
        common = lcm(*{c.denominator for c in terms})
        return fmpq_poly(fmpz_poly([c.numerator * (common // c.denominator) for c in terms]), common)

    def poly(self, terms: Expansion) -> Poly:
        return fmpq_poly(terms) if isinstance(terms, fmpz_poly) else super().poly(terms)

    def _terms(self, poly: Poly) -> list[Element]:
        if isinstance(poly, fmpz_poly) or poly.denom() == 1:
            return INTEGERS.terms(poly if isinstance(poly, fmpz_poly) else poly.numer(), len(poly))
        return [coprime_fraction(int(c.p), int(c.q)) for c in poly.coeffs()]

    def sparse(self, terms: Mapping[int, Scalar], n: int) -> Poly:
        if not all(type(c) is int for c in terms.values()):
            return super().sparse(terms, n)
        return fmpq_poly(INTEGERS.sparse(terms, n))

    def scaled(self, poly: Poly, factor: Scalar) -> Poly:
        value = self.element(factor)
        return poly if value == 1 else self.poly(poly) * fmpq(value.numerator, value.denominator)

    def substituted(self, poly: Expansion, scale: Scalar, stretch: int, n: int) -> Poly:
        if scale != 1 or not 1 < stretch < n:
            return super().substituted(poly, scale, stretch, n)
        poly = self.poly(poly).truncate(-(-n // stretch))
        return fmpq_poly(poly.numer().inflate(stretch), poly.denom())

    def integral(self, poly: Poly, first: int, count: int) -> Poly:
        """Divide the coefficient of q^j by first + j, for j < count."""
        return poly.left_shift(first - 1).integral().right_shift(first)


class Residues(Ring):
    """The integers modulo any m >= 2."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self._context = fmpz_mod_poly_ctx(modulus) if modulus >> 63 else None

    def element(self, value: Scalar) -> Element:
        if isinstance(value, int):
            return value % self.modulus
        if isinstance(value, Symbolic):
            raise NoResidue(f"{value} is not a rational number")
        if (shared := gcd(value.denominator, self.modulus)) > 1:
            raise NoResidue(f"{text(shared)} divides the denominator of {text(value)[:40]}")
        return value.numerator * pow(value.denominator, -1, self.modulus) % self.modulus

    def _reduced(self, terms: Sequence[Element]) -> list[int]:
        modulus = self.modulus
        return [c % modulus if type(c) is int else self.element(c) for c in terms]

    def _poly(self, terms: Sequence[Element]) -> Poly:
        reduced: Any = self._reduced(terms)
        return self._context(reduced) if self._context else nmod_poly(reduced, self.modulus)

    def _terms(self, poly: Poly) -> list[Element]:
        return list(map(int, poly.coeffs()))

    def integral(self, poly: Poly, first: int, count: int) -> Poly:
        """Find some h with (first + j) h_j = poly_j for j < count."""
        solved = []
        for j, c in enumerate(self.terms(poly, count), first):
            shared = gcd(j, self.modulus)
            if c % shared:
                raise NoResidue(f"a divisor of {shared} divides the denominator of term {j}")
            solved.append(c // shared * pow(j // shared, -1, self.modulus // shared))
        return self._poly(solved)


class ListPoly:
    """A polynomial over any Python numbers, multiplied term by term."""

    def __init__(self, terms: Iterable[Element]) -> None:
        self._terms = list(terms)

    def __len__(self) -> int:
        return len(self._terms)

    def coeffs(self) -> list[Element]:
        return list(self._terms)

    def __add__(self, other: ListPoly) -> ListPoly:
        return ListPoly(a + b for a, b in zip_longest(self._terms, other._terms, fillvalue=0))

    def __sub__(self, other: ListPoly) -> ListPoly:
        return self + other * -1

    def __mul__(self, factor: Element) -> ListPoly:
        return ListPoly(c * factor for c in self._terms)

    def mul_low(self, other: ListPoly, n: int) -> ListPoly:
        product: list[Element] = [0] * min(n, len(self) + len(other))
        theirs = [(j, b) for j, b in enumerate(other._terms) if not is_zero(b)]
        for k, a in enumerate(self._terms[:n]):
            for j, b in () if is_zero(a) else theirs:
                if j + k >= n:
                    break
                product[j + k] += a * b
        return ListPoly(product)

    def truncate(self, n: int) -> ListPoly:
        return ListPoly(self._terms[:n])

    def left_shift(self, n: int) -> ListPoly:
        return ListPoly([0] * n + self._terms)

    def right_shift(self, n: int) -> ListPoly:
        return ListPoly(self._terms[n:])

    def derivative(self) -> ListPoly:
        return ListPoly(k * c for k, c in enumerate(self._terms[1:], 1))


def is_zero(element: Element) -> bool:
    """Whether an element is certainly zero; a ball that merely contains zero is not."""
    return bool(element == 0)


class Symbols(Ring):
    """Every Scalar: rationals, Gaussian rationals and Laurent polynomials."""

    fast = False

    def element(self, value: Scalar) -> Element:
        return whole(value)

    def _poly(self, terms: Sequence[Element]) -> Poly:
        return ListPoly(map(self.element, terms))

    def _terms(self, poly: Poly) -> list[Element]:
        return list(map(self.element, poly.coeffs()))


INTEGERS = Integers()
RATIONALS = Rationals()
SYMBOLS = Symbols()


def exactly(compute: Callable[[Ring], T]) -> T:
    """Compute over the rationals, or with symbols if one turns up."""
    try:
        return compute(RATIONALS)
    except NeedsSymbols:
        return compute(SYMBOLS)
