"""Replays the published tables against this build.

>>> from lngdensity.verify import verify
>>> verify().passed
True
"""

from lngdensity._kernels import BUILD
from lngdensity._package_data import build_info
from lngdensity.verify import contracts, nbsir, papers
from lngdensity.verify.records import Check, Row, Verification

__all__ = ["Check", "Row", "Verification", "verify"]


def verify() -> Verification:
    """Every printed value beside ours. It takes about a second."""
    info = build_info()
    build = {
        "version": info["version"],
        "compiler": info["compiler"],
        "build": BUILD,
        "nbsir_flags": info["flags"]["nbsir"],
        "batch_flags": info["flags"][BUILD],
    }
    return Verification(build, (*nbsir.checks(), *contracts.checks(), *papers.checks()))
