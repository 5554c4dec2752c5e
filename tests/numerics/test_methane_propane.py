import numpy as np
import pytest

import lngdensity as lng
from lngdensity.phase import methane_propane as mp


@pytest.mark.parametrize(("t", "a"), [(90, 755.5), (100, 756.9), (134.83, 902.9), (172.04, 1227.1)])
def test_gibbs_energy_follows_the_isotherms_of_table_3(t, a):
    assert mp.excess_gibbs_energy(0.5, t) == pytest.approx(a / 4, abs=20 if t > 170 else 9.5)


def test_enthalpy_agrees_with_the_gibbs_energys_slope():
    over_t = [mp.excess_gibbs_energy(0.5, t) / t for t in (99.5, 100.5)]
    assert mp.excess_enthalpy(0.5, 100) == pytest.approx(-1e4 * np.diff(over_t)[0], abs=13.9)


def test_excess_volume_against_measurements():
    x, density = (
        np.array([0.29538, 0.49637, 0.74920, 0.85796]),
        np.array([18.3624, 20.3046, 23.2064, 24.6331]),
    )
    measured = 1 / density - x * 0.037735 - (1 - x) * 0.062212  # Appendix A and Table 1, at 110 K
    errors = 1e3 * (1e3 * mp.excess_volume(x, 110) - measured)
    assert np.sqrt(np.mean(errors**2)) < 0.037  # the fit's largest residual, in cm3/mol


def test_henry_constants():
    assert mp.henry_constant([195.2, 277.59]) == pytest.approx([5.11e6, 14.7e6], rel=0.011)
    assert mp.henry_constant(269.999) == pytest.approx(mp.henry_constant(270.001), abs=0.34e6)


def test_the_two_methods_agree_as_well_as_the_paper_finds():
    x, t = np.meshgrid(np.linspace(0, 0.95, 9)[1:], [95, 110, 130, 150, 170])
    activity, cubic = mp.bubble_point(x, t), mp.bubble_point(x, t, "pr")
    assert (
        np.abs(
            cubic.k_methane * cubic.pressure / (activity.k_methane * activity.pressure) - 1
        ).mean()
        < 0.05
    )
    for point in (activity, cubic):
        np.testing.assert_allclose(x * point.k_methane + (1 - x) * point.k_propane, 1, rtol=1e-8)


def test_pure_methane_has_its_vapour_pressure():
    assert mp.bubble_point(1, 110).pressure == pytest.approx(0.08840e6, rel=1e-9)


def test_refusals():
    with pytest.raises(lng.RangeError, match="90-130 K"):
        mp.excess_volume(0.5, 140)
    with pytest.raises(lng.CompositionError):
        mp.excess_volume(50, 110)
    with pytest.raises(lng.ConvergenceError):
        mp.bubble_point(0.9, 340, "pr")
