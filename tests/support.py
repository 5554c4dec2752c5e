"""Data and helpers that several test files use."""

from pathlib import Path

import numpy as np

import lngdensity as lng
from lngdensity._package_data import reference_columns

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"

CARGO = {"methane": 0.92, "ethane": 0.05, "propane": 0.02, "nitrogen": 0.01}

# The published check on the 1980 tables: 426.0 kg/m3 at -159.3 degC.
LEAN = {"C1": 97.98, "C2": 1.78, "C3": 0.15, "iC4": 0.03, "nC4": 0.02, "N2": 0.04}
LEAN_T = 113.85

# g/mol, ISO 6976:2016, in the order of lng.COMPONENTS.
MASSES = np.array([16.04246, 30.06904, 44.09562, 58.1222, 58.1222, 28.0134, 72.14878, 72.14878])

HAYNES_X = reference_columns("haynes_1982", *lng.COMPONENTS) / 100
HAYNES_T, _KPA, HAYNES_DENSITY = reference_columns(
    "haynes_1982", "temperature_k", "pressure_kpa", "measured_density_kg_m3"
).T
HAYNES_P = 1e3 * _KPA


def random_lng(count, seed=0):
    """Mole fractions, each above the 1977 cut-off, and temperatures of 106-115 K."""
    random = np.random.default_rng(seed)
    x = random.uniform(2e-4, [0.08, 0.03, 0.008, 0.008, 0.015, 0.002, 0.002], (count, 7))
    return np.c_[1 - x.sum(axis=1), x], random.uniform(106, 115, count)


def named(x):
    return dict(zip(lng.COMPONENTS, np.asarray(x).T, strict=True))
