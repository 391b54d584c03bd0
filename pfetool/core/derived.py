"""The sequences that are read off a matrix, and the matrices that are built from a sequence."""

from collections.abc import Callable

from pfetool.algebra.divisors import exponents as exponents_of_sums
from pfetool.algebra.rings import Element, Ring
from pfetool.algebra.scalars import power
from pfetool.algebra.symbolic import Scalar
from pfetool.core import operations
from pfetool.core.forms import ColumnSumsOf, Form, Lazy, Product, steps
from pfetool.core.matrix import Matrix
from pfetool.engine.blocks import Binomials, ColumnSums, Layer, Rows, Stack
from pfetool.errors import PfeError


def _weighted_sums(layer: Layer, n: int, weight: Callable[[Scalar], Scalar]) -> list[Scalar]:
    """Return sum_k f(U_k) a_k(j) for j < n, without ever writing out the zeros of a product's rows."""
    block, length = layer.block, layer.length(n)
    sums: list[Scalar] = [0] * length
    if isinstance(block, Rows):
        rows = [(weight(u * layer.stretch), entries) for u, entries in block.rows(length)]
        sums = [sum(f * entries[j] for f, entries in rows) for j in range(length)]
    elif isinstance(block, Stack):
        for inner in block.layers(length):
            found = _weighted_sums(inner, length, lambda u: weight(u * layer.stretch))
            sums = [a + b for a, b in zip(sums, found, strict=True)]
    else:
        if not isinstance(block, Binomials):
            listed = Matrix([Layer(block)]).exponents(length - 1)
            block = Binomials(1, 1, 1, exponent=lambda k: listed[k - 1])
        for k in block.weights(length):
            if (term := weight(k * layer.stretch)) != 0:
                term *= block.exponent(k) if block.exponent else 1
                for j in range(k, length, k):
                    term *= block.z
                    sums[j] += term
    spread: list[Scalar] = [0] * n
    spread[:: min(layer.stretch, n)] = [g * layer.power * power(layer.scale, j) for j, g in enumerate(sums)]
    return spread


def weighted_frequencies(form: Form, weight: Callable[[Scalar], Scalar]) -> Form:
    """Return the series of sum_k f(U_k) F_k(n): the series itself times that of the f-weighted column sums."""
    product = operations.as_product(form)
    if product.matrix.has_infinite_columns():
        raise PfeError("infinitely many rows have the same weight here: truncate the product to finitely many factors")

    def sums(n: int, ring: Ring) -> list[Element]:
        layers = [_weighted_sums(layer, n, weight) for layer in product.matrix.layers]
        return [ring.element(sum(layer[j] for layer in layers)) for j in range(n)]

    return operations.multiply([product, Lazy(0, product.known, sums)])


def frequency(form: Form, k: int) -> Form:
    return weighted_frequencies(form, lambda u: int(u == k))


def moment(form: Form, m: int) -> Form:
    return weighted_frequencies(form, lambda u: power(u, m))


def column_sums(form: Form) -> Form:
    return ColumnSumsOf(operations.as_product(form).matrix)


def exponents(form: Form) -> Form:
    sums = column_sums(form)
    return Lazy(1, sums.known, lambda n, ring: list(map(ring.element, exponents_of_sums(sums.exact(1, n)))))


class Coefficients:
    """The coefficients of a form, one at a time, computed in doubling batches."""

    def __init__(self, form: Form) -> None:
        self.form, self.start = form, steps(form.start)
        self._found: list[Scalar] = []

    def __call__(self, k: int) -> Scalar:
        place = k - self.start
        if place >= len(self._found):
            ahead = 2 * place + 16 if self.form.known is None else self.form.known
            self._found = self.form.exact(self.start, max(place + 1, ahead))
        return self._found[place] if place >= 0 else 0


def euler(form: Form) -> Form:
    """Return prod (1 - q^k)^(-b_k), where b_k is the coefficient of q^k."""
    known = operations.end(form)
    block = Binomials(1, 1, 1, exponent=Coefficients(form), known=known if known is None else max(known, 1))
    return Product(1, 0, Matrix([Layer(block)]))


def from_column_sums(form: Form) -> Form:
    """Return the series whose column sum g(k) is the coefficient of q^k."""
    known = operations.end(form)
    block = ColumnSums(lambda n, ring: [0, *form.window(1, n - 1, ring)], known if known is None else max(known, 1))
    return Product(1, 0, Matrix([Layer(block)]))
