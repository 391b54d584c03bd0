"""Independent sources of expected values: schoolbook series, brute-force listing, PARI/GP and real OEIS data."""

import shutil
import subprocess
from fractions import Fraction
from functools import reduce
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not (SHARED / "oeis").is_dir(), reason="the OEIS data in ../shared is absent")
needs_gp = pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP is not installed")


def times(*factors):
    def product(a, b):
        return [sum(a[k] * b[n - k] for k in range(n + 1) if a[k]) for n in range(min(len(a), len(b)))]

    return reduce(product, factors)


def inverse(a):
    b = [Fraction(1) / a[0] if a[0] != 1 else 1]
    for n in range(1, len(a)):
        b.append(-sum(a[k] * b[n - k] for k in range(1, n + 1) if a[k]) * b[0])
    return b


def poly(terms, n):
    return [terms.get(k, 0) for k in range(n)]


def product(b, n, z=lambda k: 1):
    """n terms of prod (1 - z(k) q^k)^(-b(k)), by the binomial theorem on each factor."""
    terms = [1] + [0] * (n - 1)
    for k in range(1, n):
        factor, c = {}, Fraction(1)
        for j in range((n - 1) // k + 1):
            factor[j * k] = c.numerator if c.denominator == 1 else c
            c = c * (b(k) + j) / (j + 1) * z(k)
        terms = times(poly(factor, n), terms) if b(k) else terms
    return terms


def eta(exponents, n):
    return product(lambda k: -sum(e for d, e in exponents.items() if k % d == 0), n)


def lattice(exponent, n, sign=lambda j: 1):
    """n terms of the sum of sign(j) q^exponent(j) over all integers j."""
    return [sum(sign(j) for j in range(-n, n + 1) if exponent(j) == k) for k in range(n)]


def divisors(n):
    return [d for d in range(1, n + 1) if n % d == 0]


def partitions(n, largest=None):
    """Every partition of n, as a tuple in decreasing order."""
    if n == 0:
        yield ()
    for part in range(min(n, largest or n), 0, -1):
        for rest in partitions(n - part, part):
            yield (part, *rest)


def count(condition, n):
    return [sum(1 for p in partitions(k) if condition(p)) for k in range(n)]


def gp(script):
    return subprocess.run(
        ["gp", "-q", "-f", "-s", "200M"], input=script, capture_output=True, text=True, check=True
    ).stdout


def gp_terms(expression, n):
    printed = gp(f"A = O(x^{n + 5}); s = ({expression}) + A; print(vector({n}, k, polcoef(s, k - 1)))")
    return [Fraction(term) for term in printed.strip("[]\n").split(",")]
