"""The only module that touches the compiled extension.

Fortran has states on the last axis, so a C-ordered (n, k) array goes in as its transpose,
without a copy.
"""

import importlib
import importlib.util
import os
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]


def _cpu_has_avx2() -> bool:
    core = "core" if np.__version__.startswith("1.") else "_core"
    features = importlib.import_module(f"numpy.{core}._multiarray_umath").__cpu_features__
    return all(features.get(name) for name in ("AVX2", "FMA3", "F16C"))


def _choose_build() -> str:
    usable = ["baseline"]
    if _cpu_has_avx2() and importlib.util.find_spec("lngdensity._fortran_avx2"):
        usable.append("avx2")
    chosen = os.environ.get("LNGDENSITY_BUILD") or usable[-1]
    if chosen not in usable:
        raise ImportError(f"LNGDENSITY_BUILD is {chosen!r}; this machine can run {usable}")
    return chosen


BUILD = _choose_build()
_fortran: Any = importlib.import_module(f"lngdensity._fortran_{BUILD}").entry_points

_masses, _weights, _k1, _k2, _k2_nitrogen, _critical, _k_default, _gas_constant = (
    _fortran.constants()
)
MOLAR_MASSES: Floats = _masses
WEIGHTS_1977: Floats = _weights
K1_1977: Floats = _k1.T
K2_1977: Floats = _k2.T
K2_NITROGEN: float = _k2_nitrogen
CRITICAL_TEMPERATURES: Floats = _critical[:, 0]
CRITICAL_PRESSURES: Floats = _critical[:, 1]
ACENTRIC_FACTORS: Floats = _critical[:, 2]
LNG_INTERACTIONS: Floats = _k_default
CUBIC_GAS_CONSTANT: float = _gas_constant

# The numbers that the Fortran knows each choice by.
LEGACY_ROUTINES = {"pdmix": 1, "pmix": 2, "roden": 3, "fmkm": 4, "lngd": 5}
EQUATIONS = {"pr": 1, "srk": 2, "vtsrk": 3, "um": 4, "nm": 5, "mnm": 6, "nb": 7}
UM_AS_TABULATED = 8
KERNELS = {
    "ecs": 1,
    "hard_sphere": 2,
    "cell": 3,
    "tables": 4,
    "compressed_tables": 5,
    "costald": 6,
    "rackett": 7,
    "nml": 8,
    "snml": 9,
    **{name: 100 + number for name, number in EQUATIONS.items()},
    "um_as_tabulated": 100 + UM_AS_TABULATED,
}
ROOTS = {"stable": 0, "liquid": 1, "vapour": 2}
MASS_BASIS, ANY_SUM, PRESSURE_GIVEN, NEEDS_PRESSURE = 1, 2, 4, 8
WANTS_PRESSURE, WANTS_MOLAR_MASS = 16, 32


class Tables(NamedTuple):
    """Klosek-McKinley tables in SI units and Fortran order; see table_kernel.f90."""

    volume_t: Floats
    volume: Floats
    k_t: Floats
    k_mass: Floats
    k: Floats


class Cubic(NamedTuple):
    """A cubic equation and its interaction parameters; see cubic_solver.f90."""

    equation: int
    k: Floats
    j: float = 0.0


NO_TABLES = Tables(
    np.zeros(1), np.zeros((12, 1)), np.zeros(1), np.zeros(1), np.zeros((2, 1, 1), order="F")
)


def legacy(routine: str, given: Floats, t: Floats, x: Floats) -> tuple[Floats, Ints]:
    answer, status = _fortran.legacy(LEGACY_ROUTINES[routine], given, t, x.T)
    return answer, status


def evaluate(
    kernel: str,
    options: int,
    limits: Floats,
    tables: Tables,
    slots: Ints,
    amounts: Floats,
    t: Floats,
    p: Floats,
    out: tuple[Floats, Floats, Floats, Ints],
) -> None:
    """Fill `out`: density, molar mass, pressure and status."""
    _fortran.evaluate(KERNELS[kernel], options, limits, *tables, slots, amounts.T, t, p, *out)


def mole_fractions(options: int, slots: Ints, amounts: Floats) -> tuple[Floats, Ints]:
    x, status = _fortran.mole_fractions(options, slots, amounts.T)
    return x.T, status


def phases(
    cubic: Cubic, root: str, x: Floats, t: Floats, p: Floats
) -> tuple[Floats, Floats, Floats]:
    """Volume, packing (above 1 is liquid-like) and ln of the fugacity coefficients."""
    volume, packing, ln_phi = _fortran.phases(*cubic, ROOTS[root], x.T, t, p)
    return volume, packing, ln_phi.T


def saturation(
    cubic: Cubic, bubble: bool, find_temperature: bool, z: Floats, given: Floats
) -> tuple[Floats, Floats]:
    """The missing variable (0 where none was found) and the incipient phase."""
    answer, incipient = _fortran.saturation(*cubic, bubble, find_temperature, z.T, given)
    return answer, incipient.T


def table_working(tables: Tables, t: float, molar_mass: float) -> tuple[Floats, Floats]:
    """The pure volumes, and k1 and k2, in m3/mol."""
    volumes, k = _fortran.km_working(*tables, t, molar_mass)
    return volumes, k


def pure_volumes(t: Floats) -> Floats:
    """l/mol by the 1977 SAT and SATN2, and the traces', with components on the last axis."""
    volumes: Floats = _fortran.pure_volumes(t).T
    return volumes


def decimals(text: bytes, mark: str, count: int) -> Floats:
    """The plain numbers among `count` cells that each end in a zero byte; NaN for the rest."""
    values: Floats = _fortran.decimals(np.frombuffer(text, np.int8), ord(mark), count)
    return values
