"""Generating functions through the partition-frequency enumeration matrix.

>>> series("f2/f1^2").terms(6)
[1, 2, 4, 8, 14, 24]
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pfetool.algebra.scalars import zeta
from pfetool.algebra.symbolic import Scalar, Symbolic, symbol
from pfetool.api.reading import PluginWarning, series
from pfetool.core.family import Family, Identity, Transform
from pfetool.core.matrix import Matrix, whole_number
from pfetool.core.series import Series
from pfetool.errors import NoResidue, NotationError, NotEnoughTerms, OeisUnavailable, PfeError, TooLarge
from pfetool.hookspecs import hookimpl
from pfetool.progress import Listener, listening
from pfetool.settings import Settings

# The rest is imported on first use: importing it all would take longer than a small job does.
_MODULES = {
    "api.bridge": "Added LookupResult add check lookup",
    "api.discovery": "Congruences Identities Recurrences congruences identities product prove recurrence verify",
    "api.dump": "sweep sync",
    "api.plugins": "Families FamilyInfo NewPlugin PluginInfo Plugins families new_plugin plugins",
    "api.sequences": "Table Terms frequencies matrix terms",
    "discover.congruences": "Congruence",
    "discover.identities": "IdentityCheck",
    "discover.products": "ProductForm",
    "discover.prover": "Proof",
    "discover.recurrences": "Recurrence",
    "discover.verifier": "Verification",
    "oeis.catalogue": "CatalogueEntry",
    "oeis.checking": "CheckReport CheckResult",
    "oeis.entries": "Entry",
    "oeis.lookup": "Match",
    "oeis.sweep": "SweepSummary",
    "oeis.sync": "Synced",
}

if TYPE_CHECKING:
    from pfetool.api.bridge import Added, LookupResult, add, check, lookup
    from pfetool.api.discovery import (
        Congruences,
        Identities,
        Recurrences,
        congruences,
        identities,
        product,
        prove,
        recurrence,
        verify,
    )
    from pfetool.api.dump import sweep, sync
    from pfetool.api.plugins import Families, FamilyInfo, NewPlugin, PluginInfo, Plugins, families, new_plugin, plugins
    from pfetool.api.sequences import Table, Terms, frequencies, matrix, terms
    from pfetool.discover.congruences import Congruence
    from pfetool.discover.identities import IdentityCheck
    from pfetool.discover.products import ProductForm
    from pfetool.discover.prover import Proof
    from pfetool.discover.recurrences import Recurrence
    from pfetool.discover.verifier import Verification
    from pfetool.oeis.catalogue import CatalogueEntry
    from pfetool.oeis.checking import CheckReport, CheckResult
    from pfetool.oeis.entries import Entry
    from pfetool.oeis.lookup import Match
    from pfetool.oeis.sweep import SweepSummary
    from pfetool.oeis.sync import Synced
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(import_module(f"pfetool.{module}"), name)
        raise AttributeError(f"module 'pfetool' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)


__all__ = [
    "Added",
    "CatalogueEntry",
    "CheckReport",
    "CheckResult",
    "Congruence",
    "Congruences",
    "Entry",
    "Families",
    "Family",
    "FamilyInfo",
    "Identities",
    "Identity",
    "IdentityCheck",
    "Listener",
    "LookupResult",
    "Match",
    "Matrix",
    "NewPlugin",
    "NoResidue",
    "NotEnoughTerms",
    "NotationError",
    "OeisUnavailable",
    "PfeError",
    "PluginInfo",
    "PluginWarning",
    "Plugins",
    "ProductForm",
    "Proof",
    "Recurrence",
    "Recurrences",
    "Scalar",
    "Series",
    "Settings",
    "SweepSummary",
    "Symbolic",
    "Synced",
    "Table",
    "Terms",
    "TooLarge",
    "Transform",
    "Verification",
    "add",
    "check",
    "congruences",
    "families",
    "frequencies",
    "hookimpl",
    "identities",
    "listening",
    "lookup",
    "matrix",
    "new_plugin",
    "plugins",
    "product",
    "prove",
    "recurrence",
    "series",
    "sweep",
    "symbol",
    "sync",
    "terms",
    "verify",
    "whole_number",
    "zeta",
]
