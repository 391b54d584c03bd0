"""Refusing a job that cannot fit in memory, before it starts."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import log
from pathlib import Path

from pfetool.algebra.scalars import bits, text
from pfetool.algebra.symbolic import Scalar
from pfetool.errors import TooLarge

#: Jobs up to this length are started without an estimate.
SHORT = 20_000
#: The working space of the long routes, as a multiple of the result; docs/performance.md has the measurements.
WORKING_FACTOR = 8
_ASSUMED_BYTES = 16 * 2**30


def available_bytes() -> int:
    """Return the memory that this process may use, or 16 GiB where the system does not say."""
    limits = []
    if sys.platform != "win32":
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
        with suppress(ValueError, OSError):
            limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        for name in ("memory.max", "memory/memory.limit_in_bytes"):
            with suppress(ValueError, OSError):
                limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_BYTES)


def require(needed_bytes: int, job: str) -> None:
    if needed_bytes > 2**26 and needed_bytes > (available := available_bytes()):
        raise TooLarge(
            f"{job} would need about {text(needed_bytes // 10**9 + 1)} GB of memory, "
            f"and there are {available / 10**9:.1f} GB"
        )


def require_terms(n: int, modulus: int | None, sample: Callable[[int], Sequence[Scalar]]) -> None:
    """Refuse n terms if they cannot fit. Exact terms are taken to grow in length as a power of the index."""
    if n <= SHORT:
        return
    if modulus is not None:
        each = 8 if modulus <= 256 else 40 + modulus.bit_length() // 8
    else:
        lengths = [bits(term) for term in sample(256)]
        early, late = max(lengths[:128]) + 8, max(lengths) + 8
        growth = min(log(late / early, 2), 2)
        each = 8 + int(late * (min(n, 10**18) / 256) ** growth / (1 + growth) / 7.5)
    require(n * each * WORKING_FACTOR, f"{text(n)} terms")
