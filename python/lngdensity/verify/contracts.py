"""Today's contract methods against published worked figures."""

from collections.abc import Iterator

from lngdensity.custody import calorific_values
from lngdensity.models.evaluation import evaluate_quietly
from lngdensity.units import ZERO_CELSIUS
from lngdensity.verify.records import Check, Judge

_NOTE = "Second-hand figures, to their printed digits."


def checks() -> Iterator[Check]:
    judge = Judge("rkm1980")
    lean = {"C1": 97.98, "C2": 1.78, "C3": 0.15, "iC4": 0.03, "nC4": 0.02, "N2": 0.04}
    t = ZERO_CELSIUS - 159.3
    density = evaluate_quietly(lean, t, None, "rkm1980").density
    judge.compare("density", "97.98 % methane", 426.0, density, 0.05, round(t, 2))
    yield judge.check("Klosek-McKinley, 1980 tables", "A certified LNG density", "kg/m3", _NOTE)

    judge = Judge("iso6976")
    gas = {"C1": 0.933212, "C2": 0.025656, "C3": 0.015368, "N2": 0.010350, "CO2": 0.015414}
    values = calorific_values(gas)
    for key, unit, printed, calculated, tolerance in (
        ("molar_mass", "g/mol", 17.388430, values.molar_mass * 1e3, 5e-7),
        ("compressibility", "Z", 0.99776224, values.compressibility, 5e-9),
        ("gross_molar", "kJ/mol", 906.179959, values.gross_molar / 1e3, 5e-7),
        ("gross_mass", "MJ/kg", 52.113961, values.gross_mass / 1e6, 5e-7),
        ("gross_volume", "MJ/m3", 38.410611, values.gross_volume / 1e6, 5e-7),
    ):
        judge.compare(key, unit, printed, calculated, tolerance)
    yield judge.check("Calorific values at 15/15 degC", "ISO 6976:2016, Annex D", "as given", _NOTE)
