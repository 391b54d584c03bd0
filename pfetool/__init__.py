from pfetool.algebra.scalars import zeta
from pfetool.algebra.symbolic import Scalar, Symbolic, symbol
from pfetool.core.family import Family, Identity, Transform
from pfetool.core.matrix import Matrix, whole_number
from pfetool.core.series import Series
from pfetool.errors import PfeError
from pfetool.hookspecs import hookimpl
import functools


@functools.cache
def _f():
    from pfetool.host import Host

    h = Host()
    f = {k: v.item for k, v in h.families.items()}
    print(h.problems)
    return f


def series(text):
    from pfetool.notation.reader import read

    return read(text, _f())
