"""The states that the benchmarks use."""

import numpy as np

import lngdensity as lng
from lngdensity._package_data import reference_columns


def haynes():
    """Mole fractions, K, Pa and the measured kg/m3 of the 22 points."""
    x = reference_columns("haynes_1982", *lng.COMPONENTS) / 100
    t, kpa, density = reference_columns(
        "haynes_1982", "temperature_k", "pressure_kpa", "measured_density_kg_m3"
    ).T
    return x, t, 1e3 * kpa, density


def tank_readings(count):
    """All different, all eight components: Haynes's mixtures scattered, at 110-120 K, and from
    their bubble pressure to 100 kPa above it."""
    random = np.random.default_rng(1977)
    mixtures = np.unique(haynes()[0], axis=0) + 2e-4
    x = mixtures[random.integers(len(mixtures), size=count)]
    x *= random.uniform(0.9, 1.1, x.shape)
    x /= x.sum(axis=1, keepdims=True)
    t = random.uniform(110, 120, count)
    return x, t, lng.bubble_pressure(x, t) + random.uniform(0, 1e5, count)
