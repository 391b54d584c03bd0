"""The jobs of the speed benchmark, each as pfetool, PARI/GP and python-flint users would write it."""

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import Any, NamedTuple

from flint import ctx, fmpq, fmpq_series, fmpz, fmpz_poly, fmpz_series, nmod_poly


class Job(NamedTuple):
    series: str
    n: int
    #: A GP expression in n, whose value is a power series or a vector.
    gp: str
    flint: Callable[[int], list[Any]] | None
    #: The least ratio of GP's time to ours that is aimed for.
    target: float | None
    mod: int | None = None
    #: Whether the job is `product` on the terms, rather than the terms.
    product: bool = False


def theta(n: int, a: int, b: int) -> list[int]:
    """Return n terms of the sum of (-1)^j x^((a j^2 - b j)/2)."""
    terms = [0] * n
    for j in range(-isqrt(n) - 1, isqrt(n) + 2):
        if (k := (a * j * j - b * j) // 2) < n:
            terms[k] = -1 if j % 2 else 1
    return terms


def eta_series(exponents: dict[int, int], n: int) -> list[Any]:
    ctx.cap = n
    top, bottom = fmpz_series([1]), fmpz_series([1])
    for d, e in exponents.items():
        power = fmpz_series(fmpz_poly(theta(n, 3 * d, d)).pow_trunc(abs(e), n), prec=n)
        top, bottom = (top * power, bottom) if e > 0 else (top, bottom * power)
    return list(map(int, (top / bottom if min(exponents.values()) < 0 else top).coeffs()))


def eta_residues(exponents: dict[int, int], modulus: int, n: int) -> list[Any]:
    sides = {True: nmod_poly([1], modulus), False: nmod_poly([1], modulus)}
    for d, e in exponents.items():
        sides[e > 0] = sides[e > 0].mul_low(nmod_poly(theta(n, 3 * d, d), modulus).pow_trunc(abs(e), n), n)
    return list(map(int, sides[True].mul_low(sides[False].inverse_series_trunc(n), n).coeffs()))


def eta(exponents: dict[int, int], n: int, target: float, mod: int | None = None) -> Job:
    def written(factor: Callable[[int], str]) -> str:
        above, below = (
            "*".join(factor(d) + (f"^{abs(e)}" if abs(e) > 1 else "") for d, e in exponents.items() if e * sign > 0)
            for sign in (1, -1)
        )
        return (above or "1") + (f"/({below})" if "*" in below else f"/{below}" if below else "")

    gp = written(lambda d: f"(Mod(1,{mod})*eta(x^{d}+O(x^n)))" if mod else f"eta(x^{d}+O(x^n))")
    flint = partial(eta_residues, exponents, mod) if mod else partial(eta_series, exponents)
    return Job(written(lambda d: f"f{d}"), n, gp, flint, target, mod)


def plane(n: int) -> list[Any]:
    ctx.cap = n
    logarithm = fmpq_series([0, *(fmpq(fmpz(k).divisor_sigma(2), k) for k in range(1, n))])
    return list(map(int, logarithm.exp().numer().coeffs()))


def root(n: int) -> list[Any]:
    ctx.cap = n
    return list(fmpq_series(theta(n, 3, 1)).rsqrt().coeffs())


def fibonacci(n: int) -> list[Any]:
    ctx.cap = n
    return list(map(int, (1 / fmpz_series([1, -1, -1]) ** 5).coeffs()))


def rogers_ramanujan(n: int) -> list[Any]:
    ctx.cap = n
    return list(map(int, (fmpz_series(theta(n, 5, 1)) / fmpz_series(theta(n, 3, 1))).coeffs()))


GP_ROGERS_RAMANUJAN = "sum(j=-sqrtint(n),sqrtint(n),if(j*(5*j-1)/2<n,(-1)^j*x^(j*(5*j-1)/2)),O(x^n))/eta(x+O(x^n))"
JOBS = [
    eta({1: -1}, 10**5, 2),
    eta({1: 24}, 10**6, 2),
    eta({2: 1, 7: 1, 1: -3, 14: -1}, 30_000, 1.5),
    eta({2: 7, 3: 2, 1: -11, 6: -5}, 30_000, 1.5),
    eta({1: 2, 2: 3, 3: 2, 6: -1}, 30_000, 1.5),
    eta({2: 2, 3: 1, 1: -1, 6: -1}, 30_000, 1.5),
    eta({3: 3, 1: -1, 2: -1}, 30_000, 1.5),
    eta({1: 3, 4: 2, 5: 1}, 30_000, 1.5),
    Job(
        "plane",
        5000,
        "my(s=vector(n,k,sigma(k,2)),v=vector(n));v[1]=1;for(m=1,n-1,v[m+1]=sum(k=1,m,s[k]*v[m-k+1])/m);v",
        plane,
        10,
    ),
    Job("f1^(-1/2)", 3000, "eta(x+O(x^n))^(-1/2)", root, 15),
    Job("fibonacci(r=5)", 50_000, "1/(1-x-x^2)^5+O(x^n)", fibonacci, 8),
    Job("rogers_ramanujan(i=1)", 20_000, GP_ROGERS_RAMANUJAN, rogers_ramanujan, 1),
    eta({1: -1}, 10**7, 3, mod=5),
    eta({2: 1, 1: -2}, 2 * 10**6, 2, mod=4),
    eta({2: 1, 7: 1, 1: -3, 14: -1}, 2 * 10**6, 2, mod=6),
    eta({2: 1, 7: 1, 1: -3, 14: -1}, 2 * 10**6, 2, mod=7),
    eta({3: 2, 1: -1, 2: -1}, 2 * 10**6, 2, mod=12),
    eta({1: 3, 4: 2}, 2 * 10**6, 2, mod=3),
    Job(
        "Sum_{k>=0} q^(k^2)/(q; q)_k",
        10_000,
        "my(t=1+O(x^n),s=t);for(k=1,sqrtint(n),t*=x^(2*k-1)/(1-x^k);t+=O(x^n);s+=t);s",
        None,
        None,
    ),
    Job(
        "rogers_ramanujan(i=1)",
        20_000,
        "my(g=Vec(x*given'/given));dirmul(g,vector(#g,k,moebius(k)))",
        None,
        None,
        product=True,
    ),
]
