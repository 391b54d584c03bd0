"""Weierstrass products. Each factor is one row of weight 1, so infinitely many rows meet in a column."""

from fractions import Fraction
from functools import partial

from pfetool import Family, Identity, Matrix, PfeError, Scalar, Series, hookimpl, whole_number, zeta

MAX_FACTORS = 10_000


def _only_at(column: int, value: Scalar, j: int) -> Scalar:
    return value if j == column else 0


def exp(argument: Series | Scalar) -> Matrix | Series:
    """The exponential of a series without a constant term. Each term (a/m) q^m of a polynomial is a row with one a."""
    series = Series.monomial(1, 0) * argument
    terms = series.as_polynomial()
    if terms is None or len(terms) > 32 or not all(isinstance(m, int) and m > 0 for m in terms):
        return series.exp()
    return Matrix.from_rows([partial(_only_at, int(m), m * c) for m, c in terms.items()], [1] * len(terms))


def _factors(m: int) -> range:
    if whole_number(m, "the number of factors m", 1) > MAX_FACTORS:
        raise PfeError(f"the number of factors m is limited to {MAX_FACTORS:,}")
    return range(1, m + 1)


def _sine_entry(k: int, j: int) -> Fraction:
    return Fraction(-1, k ** (2 * j))


def sine(m: int | None = None) -> Matrix:
    """sin(pi z)/(pi z) in q = z^2, or the product of its first m factors. The column sums are -zeta(2n)."""
    if m is not None:
        return Matrix.from_rows([partial(_sine_entry, k) for k in _factors(m)], [1] * m)
    return Matrix.from_infinite_rows(_sine_entry, Matrix.from_column_sums(lambda n: -zeta(2 * n), "-zeta(2*d)"))


def _gamma_entry(k: int, j: int) -> Scalar:
    return Fraction((-1) ** (j - 1), k**j) if j > 1 else 0


def reciprocal_gamma(m: int | None = None) -> Matrix:
    """1/(z Gamma(z) e^(gamma z)) in q = z, or the product of its first m factors."""
    if m is not None:
        return Matrix.from_rows([partial(_gamma_entry, k) for k in _factors(m)], [1] * m)
    limit = Matrix.from_column_sums(lambda n: (-1) ** (n - 1) * zeta(n), "(-1)^(d - 1)*zeta(d)", first=2)
    return Matrix.from_infinite_rows(_gamma_entry, limit)


@hookimpl
def pfetool_families() -> list[Family]:
    return [
        Family("exp", exp, formula="Sum_{n>=0} argument^n/n!", example="exp(q + q^2/2)"),
        Family("sine", sine, formula="the product of 1 - q/k^2 over k >= 1"),
        Family("reciprocal_gamma", reciprocal_gamma, formula="the product of (1 + q/k)*exp(-q/k) over k >= 1"),
    ]


@hookimpl
def pfetool_identities() -> list[Identity]:
    taylor = "Sum_{n>=0} (-1)^n*pi^(2*n)*q^n/(2*n + 1)!"
    return [
        Identity("sine-series", "the matrix with column sums -zeta(2n) generates sin(pi z)/(pi z)", "sine", taylor),
        Identity(
            "zeta-recurrence",
            "zeta(2n) = (-1)^(n+1) n pi^(2n)/(2n+1)! + sum_(k<n) (-1)^(k+1) pi^(2k) zeta(2n-2k)/(2k+1)!",
            "Sum_{n>=1} zeta(2*n)*q^n",
            "Sum_{n>=1} q^n*((-1)^(n + 1)*n*pi^(2*n)/(2*n + 1)!"
            " + Sum_{k=1..n-1} (-1)^(k + 1)*pi^(2*k)*zeta(2*n - 2*k)/(2*k + 1)!)",
        ),
        Identity(
            "sine-alternative-product",
            "sin(pi z)/(pi z) = prod (1 - z^(2k))^((1/k) sum_(d|k) mu(k/d) zeta(2d))",
            "Product_{k>=1} (1 - q^k)^(Sum_{d|k} mu(k/d)*zeta(2*d)/k)",
            taylor,
        ),
        Identity(
            "sine-truncated", "m rows give prod_(k<=m) (1 - z^2/k^2), for m = 6", "sine(6)", "prod(k=1,6,1-q/k^2)"
        ),
        Identity(
            "gamma-truncated",
            "m rows give prod_(k<=m) (1 + z/k) e^(-z/k), for m = 4",
            "reciprocal_gamma(4)",
            "Product_{k=1..4} (1 + q/k)*(Sum_{n>=0} (-q/k)^n/n!)",
        ),
        Identity(
            "exp-product",
            "e^q = prod (1 - q^k)^(-mu(k)/k)",
            "Product_{k>=1} (1 - q^k)^(-mu(k)/k)",
            "Sum_{n>=0} q^n/n!",
        ),
        Identity(
            "exp-row", "the row [0, a, 0, ...] generates e^(a q^2/2)", "exp(a*q^2/2)", "Sum_{n>=0} (a*q^2/2)^n/n!"
        ),
    ]
