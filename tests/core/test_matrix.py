from fractions import Fraction
from itertools import combinations, product

import pytest

import oracles
import pfetool
from pfetool import Matrix, PfeError, Series
from pfetool.core import lemma


def two_colored(n):
    return [a + b for k in range(n + 1) for a, b in product(oracles.partitions(k), oracles.partitions(n - k))]


def overpartitions(n):
    """Each partition, with each choice of the part sizes that are overlined."""
    return [(p, over) for p in oracles.partitions(n) for k in range(len(p) + 1) for over in combinations(set(p), k)]


LISTINGS = {
    "partitions": oracles.partitions,
    "distinct": lambda n: [p for p in oracles.partitions(n) if len(set(p)) == len(p)],
    "odd": lambda n: [p for p in oracles.partitions(n) if all(part % 2 for part in p)],
    "colored(r=2)": two_colored,
    "overpartitions": lambda n: [p for p, _ in overpartitions(n)],
}


@pytest.mark.parametrize("text", LISTINGS)
def test_frequencies_agree_with_listing(text):
    expected = [[sum(p.count(k) for p in LISTINGS[text](n)) for k in range(1, n + 1)] for n in range(1, 10)]
    assert pfetool.frequencies(text, 9).rows == expected
    assert pfetool.series(f"frequency({text}, 2)").terms(10)[2:] == [row[1] for row in expected[1:]]
    assert pfetool.series(f"moment({text}, 2)").terms(10)[1:] == [
        sum(part**2 for p in LISTINGS[text](n) for part in p) for n in range(1, 10)
    ]


def test_stacked_frequencies_tell_overlined_parts_from_others():
    overlined = [sum(k in over for _, over in overpartitions(7)) for k in range(1, 8)]
    assert pfetool.frequencies("overpartitions", 7, stacked=True).rows[-1][::2] == overlined


def test_both_forms_of_a_product_of_products():
    assert pfetool.matrix("overpartitions", 4).rows == [[2, 0, 2, 0], [0, 2, 0, 0], [0, 0, 2, 0], [0, 0, 0, 2]]
    stacked = pfetool.matrix("overpartitions", 2, stacked=True, weighted=True)
    assert (stacked.rows, stacked.weights) == ([[1, -1], [1, 1], [0, 2], [0, 2]], [1, 1, 2, 2])


def test_the_lemma_takes_any_weights():
    terms, _ = lemma.enumeration([[1, 1, 0, 0, 0, 0]], [1], 6, divisor=lambda n: 1)
    assert terms == [1, 1, 2, 3, 5, 8, 13]


def test_constructors():
    assert Matrix.from_rows([lambda j: 2**j, lambda j: 3**j], [1, 1]).terms(5) == [
        3 ** (n + 1) - 2 ** (n + 1) for n in range(5)
    ]
    assert Matrix.from_column_sums([1, 0, 0]).terms(4) == [1, 1, Fraction(1, 2), Fraction(1, 6)]
    assert Matrix.from_terms([1, 4, 4, 4]).exponents(2) == [4, -6]  # the paper's remark
    assert Matrix.product(lambda k: k, z=2).terms(12) == oracles.product(lambda k: k, 12, lambda k: 2)


def test_only_declared_structure_is_an_eta_quotient():
    assert Matrix.periodic([1, 2]).eta_quotient() == {1: -1, 2: -1}
    assert Matrix.product(lambda k: 1).eta_quotient() is None
    assert Matrix.periodic([1, 0, 0, 1, 0]).eta_quotient() is None


def test_a_list_is_never_padded():
    series = Series.from_terms([1, 2, 3]) * pfetool.series("partitions") + 1
    assert series.terms(3) == [2, 3, 7]
    with pytest.raises(pfetool.NotEnoughTerms, match="only 3 terms"):
        series.terms(4)


def test_a_function_that_fails_or_returns_a_float_is_named():
    with pytest.raises(PfeError, match="failed at 3: ZeroDivisionError"):
        Matrix.product(lambda k: 6 // (3 - k)).terms(5)
    with pytest.raises(PfeError, match="not an exact number"):
        Matrix.product(lambda k: k / 2).terms(5)
