"""Blocks of rows. A matrix is a stack of layers, and a layer is a block, substituted and raised to a power.

Every block stands for a series with constant term 1. It can give its column sums, from which the
terms always follow, and its rows. Faster routes look at what kind of block it is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import gcd
from typing import NamedTuple

from pfetool.algebra import newton
from pfetool.algebra.divisors import exponents
from pfetool.algebra.rings import SYMBOLS, Element, Expansion, Ring, exactly
from pfetool.algebra.scalars import power, whole
from pfetool.algebra.symbolic import Scalar


class Row(NamedTuple):
    """The weight U_k, and the entries a_k(0), a_k(1), ..., of which the first is 0."""

    weight: Scalar
    entries: list[Scalar]


def binomial_row(k: int, z: Scalar, exponent: Scalar, n: int) -> Row:
    """Return the row of (1 - z q^k)^(-exponent), in columns 0 to n - 1."""
    entries: list[Scalar] = [0] * n
    entries[k::k] = [exponent * value for value in SYMBOLS.powers(z, -(-n // k))[1:]]
    return Row(k, entries)


class Block:
    #: How many terms the block determines, or None for all of them.
    known: int | None = None

    def column_sums(self, n: int, ring: Ring) -> list[Element]:
        """Return 0, g(1), ..., g(n-1)."""
        raise NotImplementedError

    def rows(self, n: int) -> Iterator[Row]:
        """Yield the rows, in columns 0 to n - 1. By default they are those of prod (1 - q^k)^(-b_k)."""
        found = exponents(exactly(lambda ring: self.column_sums(n, ring))[1:])
        return (binomial_row(k, 1, b, n) for k, b in enumerate(found, 1))


class Binomials(Block):
    """prod 1/(1 - z q^k) over `count` values k = first, first + step, ..., or over all of them.

    With `exponent`, factor k is raised to exponent(k). Nothing is then known of the factors not yet seen.
    """

    def __init__(
        self,
        z: Scalar,
        first: int,
        step: int,
        count: int | None = None,
        exponent: Callable[[int], Scalar] | None = None,
        known: int | None = None,
    ) -> None:
        self.z, self.first, self.step, self.count, self.exponent, self.known = z, first, step, count, exponent, known

    def weights(self, n: int) -> range:
        return range(self.first, n, self.step)[: self.count]

    def column_sums(self, n: int, ring: Ring) -> list[Element]:
        sums: list[Element] = [ring.element(0)] * n
        weights = self.weights(n)
        weighted = [k * ring.element(self.exponent(k)) for k in weights] if self.exponent else list(weights)
        if len(weights) == 1:
            sums[self.first :: self.first] = [weighted[0] * z for z in ring.powers(self.z, -(-n // self.first))[1:]]
            return sums
        for multiple, z in enumerate(ring.powers(self.z, -(-n // self.first))[1:], 1):
            columns = slice(multiple * self.first, multiple * (weights[-1] + 1), multiple * self.step)
            sums[columns] = [g + w * z for g, w in zip(sums[columns], weighted, strict=False)]
        return sums

    def rows(self, n: int) -> Iterator[Row]:
        return (binomial_row(k, self.z, self.exponent(k) if self.exponent else 1, n) for k in self.weights(n))


class Terms(Block):
    """A series given by a way to compute its first terms."""

    def __init__(self, expand: Callable[[int, Ring], Expansion], known: int | None = None) -> None:
        self.expand, self.known = expand, known

    def column_sums(self, n: int, ring: Ring) -> list[Element]:
        return newton.column_sums(ring.poly(self.expand(n, ring)), n, ring)


class Polynomial(Terms):
    """A polynomial, as the coefficient of each power."""

    def __init__(self, terms: Mapping[int, Scalar]) -> None:
        super().__init__(lambda n, ring: ring.sparse(terms, n))
        self.terms = terms


class ColumnSums(Block):
    """The series with the given column sums. `formula` may state g(d), for d from `first` on, in the notation."""

    def __init__(
        self,
        sums: Callable[[int, Ring], list[Element]],
        known: int | None = None,
        formula: str | None = None,
        first: int = 1,
    ) -> None:
        self.sums, self.known, self.formula, self.first = sums, known, formula, first

    def column_sums(self, n: int, ring: Ring) -> list[Element]:
        return self.sums(n, ring)


class Rows(Block):
    """Explicit rows. Of infinitely many, `rows` gives the first ones and `limit` the sums of whole columns."""

    def __init__(self, rows: Callable[[int], list[Row]], known: int | None, limit: Sequence[Layer] | None) -> None:
        self._rows, self.known, self.limit = rows, known, limit

    def column_sums(self, n: int, ring: Ring) -> list[Element]:
        if self.limit is not None:
            return column_sums(self.limit, n, ring)
        rows = self._rows(n)
        return [ring.element(sum(row.weight * row.entries[j] for row in rows)) for j in range(n)]

    def rows(self, n: int) -> Iterator[Row]:
        return iter(self._rows(n))


class Stack(Block):
    """Infinitely many layers, of which `layers(n)` are all that touch the first n terms."""

    def __init__(self, layers: Callable[[int], Sequence[Layer]], known: int | None = None) -> None:
        self.layers, self.known = layers, known

    def column_sums(self, n: int, ring: Ring) -> list[Element]:
        return column_sums(self.layers(n), n, ring)

    def rows(self, n: int) -> Iterator[Row]:
        return (row for layer in self.layers(n) for row in layer.rows(n))


class Layer(NamedTuple):
    """block(scale * q^stretch) ^ power."""

    block: Block
    power: Scalar = 1
    scale: Scalar = 1
    stretch: int = 1

    def length(self, n: int) -> int:
        """How many terms of the block the first n of the layer need."""
        return -(-n // self.stretch)

    def raised(self, exponent: Scalar) -> Layer:
        return Layer(self.block, whole(self.power * exponent), self.scale, self.stretch)

    def substituted(self, scale: Scalar, stretch: int) -> Layer:
        return Layer(self.block, self.power, self.scale * power(scale, self.stretch), self.stretch * stretch)

    def with_finite_columns(self) -> list[Layer]:
        """Return layers of the same series in which only finitely many rows meet each column."""
        if not isinstance(self.block, Rows) or self.block.limit is None:
            return [self]
        return [layer.substituted(self.scale, self.stretch).raised(self.power) for layer in self.block.limit]

    def rows(self, n: int) -> Iterator[Row]:
        scales = SYMBOLS.powers(self.scale, self.length(n))
        for row in self.block.rows(self.length(n)):
            entries: list[Scalar] = [0] * n
            entries[:: min(self.stretch, n)] = [
                whole(self.power * a * z) for a, z in zip(row.entries, scales, strict=True)
            ]
            yield Row(row.weight * self.stretch, entries)


def pochhammer(z: Scalar, first: int, step: int, count: int | None, exponent: Scalar) -> Layer:
    """Return the layer of (z q^first; q^step)_count ^ exponent."""
    stretch = first if count == 1 else gcd(first, step)
    return Layer(Binomials(z, first // stretch, max(1, step // stretch), count), -exponent, 1, stretch)


def polynomial(terms: Mapping[int, Scalar]) -> list[Layer]:
    """Return the layers of a polynomial with constant term 1."""
    if len(terms) <= 2:
        return [pochhammer(-c, k, k, 1, 1) for k, c in terms.items() if k]
    stretch = gcd(*terms)
    return [Layer(Polynomial({k // stretch: c for k, c in terms.items()}), stretch=stretch)]


def column_sums(layers: Iterable[Layer], n: int, ring: Ring) -> list[Element]:
    """Return 0, g(1), ..., g(n-1) for a stack of layers."""
    total: list[Element] = [ring.element(0)] * n
    for layer in layers:
        if layer.stretch < n and layer.power != 0:
            sums = layer.block.column_sums(layer.length(n), ring)
            if layer.scale != 1:
                sums = [g * z for g, z in zip(sums, ring.powers(layer.scale, len(sums)), strict=True)]
            factor = ring.element(layer.power * layer.stretch)
            total[:: layer.stretch] = [t + factor * g for t, g in zip(total[:: layer.stretch], sums, strict=True)]
    return [ring.element(g) for g in total]
