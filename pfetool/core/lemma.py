"""The paper's enumeration lemma, literally and slowly. Every fast route is tested against it."""

from collections.abc import Callable, Sequence

from pfetool.algebra.scalars import divide, whole
from pfetool.algebra.symbolic import Scalar


def enumeration(
    rows: Sequence[Sequence[Scalar]],
    weights: Sequence[Scalar],
    count: int,
    divisor: Callable[[int], Scalar] = lambda n: n,
) -> tuple[list[Scalar], list[list[Scalar]]]:
    """Return P(0), ..., P(count) and, for n = 1, ..., count, the frequencies F_k(n).

    `rows` hold a_k(1), a_k(2), ..., `weights` are the U_k and `divisor` gives V_n. With P(0) = 1,

        F_k(n) = sum_j a_k(j) P(n-j)   and   sum_k U_k F_k(n) = V_n P(n).

    >>> enumeration([[1, 1, 1], [0, 1, 0], [0, 0, 1]], [1, 2, 3], 3)
    ([1, 1, 2, 3], [[1, 0, 0], [2, 1, 0], [4, 1, 1]])
    """
    terms: list[Scalar] = [1]
    frequencies = []
    for n in range(1, count + 1):
        column = [whole(sum(row[j - 1] * terms[n - j] for j in range(1, n + 1))) for row in rows]
        terms.append(divide(sum(u * f for u, f in zip(weights, column, strict=True)), divisor(n)))
        frequencies.append(column)
    return terms, frequencies
