import json

import numpy as np
import pytest
from support import CARGO, LEAN, LEAN_T, named

import lngdensity as lng
from lngdensity.custody import calorific_values, cargo, density_uncertainty

METHANE = {"methane": 1.0}


def test_annex_d():
    values = calorific_values(
        {"C1": 0.933212, "C2": 0.025656, "C3": 0.015368, "N2": 0.010350, "CO2": 0.015414}
    )
    assert round(1e3 * values.molar_mass, 6) == 17.388430
    assert round(values.compressibility, 8) == 0.99776224
    assert round(values.gross_molar / 1e3, 6) == 906.179959
    assert round(values.gross_mass / 1e6, 6) == 52.113961
    assert round(values.gross_volume / 1e6, 6) == 38.410611


@pytest.mark.parametrize(
    ("burnt", "gross", "water"),
    [
        (0, 892.92, 45.064),
        (15, 891.51, 44.431),
        (15.55, 891.46, 44.408),
        (20, 891.05, 44.222),
        (25, 890.58, 44.013),
    ],
)
@pytest.mark.parametrize(
    ("metered", "s", "air"),
    [
        (0, 0.04886, 0.999419),
        (15, 0.04452, 0.999595),
        (15.55, 0.04437, 0.999601),
        (20, 0.04317, 0.999645),
    ],
)
def test_methane_at_every_reference(burnt, gross, water, metered, s, air):
    values = calorific_values(
        METHANE, combustion_temperature=273.15 + burnt, metering_temperature=273.15 + metered
    )
    moles = 101325 / ((1 - s**2) * 8.3144621 * (273.15 + metered))
    relative = 16.04246 / 28.96546 * air / (1 - s**2)
    assert values.net_volume == pytest.approx(1e3 * (gross - 2 * water) * moles, rel=1e-12)
    assert values.relative_density == pytest.approx(relative, rel=1e-12)
    assert values.gross_wobbe == pytest.approx(1e3 * gross * moles / relative**0.5, rel=1e-12)


def test_other_references_are_refused():
    with pytest.raises(lng.RangeError, match="metering temperature"):
        calorific_values(METHANE, metering_temperature=298.15)


@pytest.mark.parametrize(("before", "after", "sign"), [(1e3, 101e3, 1), (101e3, 1e3, -1)])
def test_energy_by_hand(before, after, sign):
    result = cargo(
        LEAN, LEAN_T, volume_before=before, volume_after=after, model="rkm1980",
        vapour_temperature=143.15, vapour_pressure=115e3, gas_burnt=3e4,
    )  # fmt: skip
    x = np.array(list(LEAN.values()))
    per_kg = (
        1e6
        * x
        @ [891.51, 1562.14, 2221.1, 2870.58, 2879.76, 0]
        / (x @ [16.04246, 30.06904, 44.09562, 58.1222, 58.1222, 28.0134])
    )
    vapour = 1e5 * 115e3 / (8.3144621 * 143.15) * 891.51e3 / (1 - 0.04452**2)
    burnt = 3e4 * 891.51e6 / 16.04246
    assert result.mass == pytest.approx(426.0e5, abs=0.05e5)
    assert result.gross_energy == pytest.approx(result.mass * per_kg, rel=1e-12)
    assert result.net_energy == pytest.approx(
        result.gross_energy - vapour + sign * burnt, rel=1e-12
    )
    net = result.working["energy"]["net"]
    assert [net["mj"], 3.6 * net["kwh"], 1055.05585262 * net["mmbtu"]] == pytest.approx(
        [result.net_energy / 1e6] * 3
    )


@pytest.mark.parametrize("model", ["rkm", "rkm1980", "erkm"])
def test_an_auditor_can_follow_the_working(model):
    mixture = CARGO | {"methane": 0.9194, "C6+": 0.0004, "CO2": 0.0002}
    w = json.loads(json.dumps(cargo(mixture, 112.3, 1000, pressure=4e5, model=model).working))
    x = {c["name"]: c["mole_fraction"] for c in w["components"]}
    mass, ideal = (
        sum(c["mole_fraction"] * c[key] for c in w["components"])
        for key in ("molar_mass_g_mol", "volume_l_mol")
    )
    k1, k2, factor = (
        w["klosek_mckinley"][key] for key in ("k1_l_mol", "k2_l_mol", "pressure_factor")
    )
    volume = ideal - (k1 + (k2 - k1) * x["nitrogen"] / 0.0425) * x["methane"]
    assert mass / volume * (factor or 1) == pytest.approx(w["density_kg_m3"], rel=1e-12)
    assert w["version"] == lng.__version__
    ecs = w["other_models"][0]
    assert ecs["difference_kg_m3"] == pytest.approx(
        lng.density(mixture, 112.3, 4e5) - w["density_kg_m3"]
    )
    assert ecs["energy_difference"]["mj"] == pytest.approx(
        1000 * ecs["difference_kg_m3"] * w["calorific"]["gross_mj_kg"]
    )


def test_the_vapour_can_be_real_and_the_liquids_own():
    state = {"vapour_temperature": 130.0, "vapour_pressure": 1.15e5}
    plain, real, own = (
        cargo(CARGO, 111.0, 1e5, **state, **more)
        for more in ({}, {"real_vapour": True}, {"vapour": "boil-off"})
    )
    # Methane's second virial coefficient is about -240 cm3/mol at 130 K: Z is 0.974.
    assert plain.vapour_energy / real.vapour_energy == pytest.approx(0.974 / 0.998, abs=0.005)
    nitrogen = lng.phase.bubble_point(CARGO, temperature=111.0).incipient["nitrogen"]
    assert own.vapour_energy / plain.vapour_energy == pytest.approx(1 - nitrogen, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "either the volume"),
        ({"volume": 1, "volume_after": 2}, "either the volume"),
        ({"volume": -1}, "negative"),
        ({"volume": [1, 2]}, "one number"),
        ({"volume": 1, "gas_burnt": 5}, "say which"),
        ({"volume_before": 9, "volume_after": 1, "operation": "loading"}, "show discharge"),
        ({"volume": 1, "vapour_temperature": 140}, "both"),
        ({"volume": 1, "vapour_temperature": 140, "vapour_pressure": 1.1}, "absolute"),
        ({"volume": 1, "u_composition": {"iC4": 0.1}}, "not in the composition"),
        ({"volume": 1, "model": "pr", "u_temperature": 0.1}, "states no uncertainty"),
    ],
)
def test_cargo_refusals(arguments, words):
    with pytest.raises(lng.LNGError, match=words):
        cargo(CARGO, 113.0, **arguments)


@pytest.mark.parametrize(
    ("model", "pressure", "basis"),
    [
        ("ecs", 2e6, "mole"),
        ("ecs", None, "mass"),
        ("rkm1980", None, "mole"),
        ("cell", None, "mole"),
    ],
)
def test_uncertainty_against_monte_carlo(model, pressure, basis):
    amounts = np.array([91, 5, 2, 0.5, 0.5, 1, 0, 0])
    u = np.array([0.3, 0.1, 0.05, 0.02, 0.02, 0.04, 0, 0])
    u_pressure = 1e5 if pressure else 0.0
    result = density_uncertainty(
        amounts,
        112.6,
        pressure,
        model,
        basis=basis,
        u_temperature=0.2,
        u_pressure=u_pressure,
        u_composition=named(u),
    )
    random, n = np.random.default_rng(11), 40_000
    p = pressure and random.normal(pressure, u_pressure, n)
    draws = lng.density(
        random.normal(amounts, u, (n, 8)),
        random.normal(112.6, 0.2, n),
        p,
        model,
        basis=basis,
        normalize=True,
    )
    draws *= random.normal(1, 0.001, n)
    assert result.standard == pytest.approx(draws.std(), rel=3 / (2 * n) ** 0.5)
    # Scaling every amount changes nothing, so the sensitivities cancel.
    sensitivities = np.array([line.sensitivity for line in result.budget[2:-1]])
    assert abs(amounts @ sensitivities) < 0.002 * amounts @ np.abs(sensitivities)


def test_sensitivity_on_a_tables_edge_is_one_sided():
    edge, inside = (
        density_uncertainty({"C1": 92, "C2": 8}, t, model="rkm").budget[0] for t in (90.0, 90.3)
    )
    assert edge.sensitivity == pytest.approx(inside.sensitivity, rel=0.01)
