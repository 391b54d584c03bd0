from decimal import Decimal
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import factorial, prod

import pytest

import oracles
import pfetool
from pfetool import Matrix, symbol
from pfetool.engine.blocks import Binomials
from pfetool.testing import check_contract

z, pi = symbol("z"), symbol("pi")
XS = [symbol(f"x{k}") for k in (1, 2, 3)]


@pytest.mark.parametrize("name", [family.name for family in pfetool.families().families])
def test_the_contract(name):
    (family,) = pfetool.families(name).families
    assert family.description and family.formula and family.terms
    check_contract(family.example, 16)


def test_the_contract_can_fail(monkeypatch):
    monkeypatch.setattr(Binomials, "column_sums", lambda self, n, ring: [0] * n)
    with pytest.raises(AssertionError, match="enumeration lemma"):
        check_contract(Matrix.product(lambda k: k))


def has_hook(partition, t):
    columns = [sum(part > j for part in partition) for j in range(max(partition, default=0))]
    return any((part - j + columns[j] - i - 1) % t == 0 for i, part in enumerate(partition) for j in range(part))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("parts(1,2,5,10)", oracles.count(lambda p: set(p) <= {1, 2, 5, 10}, 13)),
        ("residues(m=4, classes=[0])", oracles.count(lambda p: all(k % 4 == 0 for k in p), 13)),
        ("regular(3)", oracles.count(lambda p: all(k % 3 for k in p), 13)),
        ("cores(4)", oracles.count(lambda p: not has_hook(p, 4), 13)),
        ("by_parts(z)", [sum(z ** len(p) for p in oracles.partitions(n)) for n in range(9)]),
        ("jacobi(z)", oracles.lattice(lambda j: j * j, 12, lambda j: z**j)),
        ("complete(x1,x2,x3)", [sum(map(prod, combinations_with_replacement(XS, n))) for n in range(6)]),
        ("elementary(1,2,3)", [sum(map(prod, combinations([1, 2, 3], n))) for n in range(6)]),
        ("column_sums(complete(x1,x2,x3))", [0, *(sum(x**n for x in XS) for n in range(1, 6))]),
        ("sine", [(-1) ** n * pi ** (2 * n) / factorial(2 * n + 1) for n in range(9)]),
        ("sine(m=2)", [1, Fraction(-5, 4), Fraction(1, 4), 0]),
        ("exp(2*q^2)", [0 if n % 2 else Fraction(2 ** (n // 2), factorial(n // 2)) for n in range(9)]),
    ],
)
def test_against_the_definition(text, expected):
    assert pfetool.series(text).terms(len(expected)) == expected


def test_the_rows_of_weierstrass_products():
    assert pfetool.matrix("sine", 3).rows == [[Fraction(-1, k ** (2 * j)) for j in (1, 2, 3)] for k in (1, 2, 3)]
    gamma = pfetool.matrix("reciprocal_gamma(2)", 3, stacked=True)
    assert (gamma.rows, gamma.weights) == ([[0, -1, 1], [0, Fraction(-1, 4), Fraction(1, 8)]], [1, 1])
    assert pfetool.matrix("exp(a*q^2/2)", 3).rows == [[0, symbol("a"), 0]]


@oracles.needs_gp
def test_every_digit_of_the_gamma_series_is_right():
    script = "default(realprecision, 400); s = exp(-Euler*x + O(x^80))/gamma(1 + x + O(x^80));"
    printed = oracles.gp(script + 'for(k = 2, 79, printf("%.39e\\n", polcoef(s, k)))')
    assert pfetool.series("reciprocal_gamma").terms(80, digits=40)[2:] == [
        Decimal(t.replace(" ", "")) for t in printed.splitlines()
    ]


@oracles.needs_gp
def test_gaussian_powers():
    printed = oracles.gp(
        's = exp(-(1+I)*log(1-x-x^2+O(x^9))); for(k=0,8,print(real(polcoef(s,k))," ",imag(polcoef(s,k))))'
    )
    expected = [Fraction(a) + Fraction(b) * symbol("i") for a, b in map(str.split, printed.splitlines())]
    assert pfetool.series("fibonacci(r=1+i)").terms(9) == expected
