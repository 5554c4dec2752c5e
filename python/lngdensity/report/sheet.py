"""A cargo's calculation sheet, as blocks that both the text and the page show."""

import textwrap
from typing import Any

from lngdensity.report.summary import Block, as_text, printable, shown
from lngdensity.units import ENERGY_UNITS, ZERO_CELSIUS, Unit

Working = dict[str, Any]

_ENERGIES = {
    "gross": "Gross energy of the liquid",
    "displaced_vapour": "Displaced vapour",
    "gas_burnt": "Gas burnt",
    "net": "Net energy transferred",
    "liquid_on_net_calorific_value": "(The liquid, on its net calorific value)",
}
_PER = {"temperature": ("K", 1.0), "pressure": ("kPa", 1e3), "model": ("%", 0.01)}


def _celsius(kelvin: float | None) -> str:
    return shown(None if kelvin is None else kelvin - ZERO_CELSIUS, ".2f")


def _pairs(title: str, *rows: tuple[str, str, str]) -> Block:
    return Block(title, [], [row for row in rows if row[1]], "lrl")


def subtitle(w: Working) -> str:
    model = w["model"]
    return f"{model['title']} ({model['name']}); {model['citation']}. lngdensity {w['version']}."


def blocks(w: Working, unit: Unit) -> list[Block]:
    steps, heat, vapour = w["klosek_mckinley"] or {}, w["calorific"], w["vapour"]
    in_unit = unit.from_density(w["density_kg_m3"], w["molar_mass_g_mol"] / 1e3)
    result = _pairs(
        "Result",
        ("Density", f"{w['density_kg_m3']:.3f}", "kg/m3"),
        ("Density", "" if unit.name == "kg/m3" else f"{in_unit:.6g}", unit.name),
        ("Volume before", shown(w["volume_before_m3"], ",.3f"), "m3"),
        ("Volume after", shown(w["volume_after_m3"], ",.3f"), "m3"),
        (
            f"Volume ({w['operation']})" if w["operation"] else "Volume",
            f"{w['volume_m3']:,.3f}",
            "m3",
        ),
        ("Mass", f"{w['mass_kg']:,.0f}", "kg"),
    )
    energy = Block(
        "Energy, on the gross calorific value",
        ["", *ENERGY_UNITS],
        [
            [words, *(f"{v:,.0f}" for v in w["energy"][key].values())]
            for key, words in _ENERGIES.items()
        ],
        "lrrr",
    )
    components = Block(
        "Composition",
        ["component", "x", "M g/mol", "V l/mol" if steps else "", "H kJ/mol"],
        [
            [
                c["name"],
                f"{c['mole_fraction']:.6f}",
                f"{c['molar_mass_g_mol']:.5f}",
                shown(c["volume_l_mol"], ".6f"),
                f"{c['gross_kj_mol']:.2f}",
            ]
            for c in w["components"]
        ],
        "lrrrr",
    )
    density = _pairs(
        "Density",
        ("Liquid temperature", _celsius(w["temperature_k"]), "degC"),
        (
            "Pressure" if w["pressure_given"] else "Bubble pressure",
            shown(w["pressure_pa"], ".2f", 1e3),
            "kPa",
        ),
        ("Molar mass, sum x M", f"{w['molar_mass_g_mol']:.5f}", "g/mol"),
        ("Ideal volume, sum x V", shown(steps.get("ideal_volume_l_mol"), ".8f"), "l/mol"),
        ("k1", shown(steps.get("k1_l_mol"), ".8f"), "l/mol"),
        ("k2", shown(steps.get("k2_l_mol"), ".8f"), "l/mol"),
        (
            "Less [k1 + (k2 - k1) xN2/0.0425] xCH4",
            shown(steps.get("correction_l_mol"), ".8f"),
            "l/mol",
        ),
        ("Over the pressure factor", shown(steps.get("pressure_factor"), ".7f"), ""),
        ("Molar volume", f"{w['molar_volume_l_mol']:.8f}", "l/mol"),
    )
    used = vapour["temperature_k"] is not None
    calorific = _pairs(
        f"Calorific values: combustion at {_celsius(heat['combustion_temperature_k'])}, metering at"
        f" {_celsius(heat['metering_temperature_k'])} degC",
        ("Gross / net, by mass", f"{heat['gross_mj_kg']:.5f} / {heat['net_mj_kg']:.5f}", "MJ/kg"),
        ("Gross / net, by volume", f"{heat['gross_mj_m3']:.5f} / {heat['net_mj_m3']:.5f}", "MJ/m3"),
        ("Relative density", f"{heat['relative_density']:.5f}", ""),
        ("Wobbe index", f"{heat['gross_wobbe_mj_m3']:.4f}", "MJ/m3"),
        ("Vapour temperature", _celsius(vapour["temperature_k"]), "degC"),
        ("Vapour pressure", shown(vapour["pressure_pa"], ".2f", 1e3), "kPa"),
        ("Vapour at reference conditions", f"{vapour['reference_volume_m3']:,.1f}" * used, "m3"),
        ("Vapour's gross value", f"{vapour['gross_mj_m3']:.5f}" * used, "MJ/m3"),
        ("Gas burnt", shown(vapour["burnt_kg"] or None, ",.0f"), "kg"),
        ("Its gross value", f"{vapour['gross_mj_kg']:.5f}" * bool(vapour["burnt_kg"]), "MJ/kg"),
    )
    budget = [_budget(w["uncertainty"])] if w["uncertainty"] else []
    return [result, energy, components, density, calorific, *budget, _other_models(w)]


def _budget(uncertainty: Working) -> Block:
    rows = []
    for line in uncertainty["budget"]:
        unit, size = _PER.get(line["source"], ("%", 0.01))
        sensitivity = shown(line["sensitivity"], ".4g", 1 / size)
        u = f"{line['uncertainty'] / size:.3g} {unit}"
        rows.append([line["source"], sensitivity, u, f"{line['contribution']:.3f}"])
    in_energy = f"{uncertainty['expanded_energy']['mmbtu']:,.0f} MMBtu"
    rows.append(["combined", "", "", f"{uncertainty['standard_kg_m3']:.3f}"])
    rows.append(["expanded, k = 2", "", in_energy, f"{uncertainty['expanded_kg_m3']:.3f}"])
    return Block(
        "Uncertainty of the density", ["source", "kg/m3 per unit", "u", "kg/m3"], rows, "lrrr"
    )


def _other_models(w: Working) -> Block:
    rows = [
        [
            other["model"],
            shown(other["density_kg_m3"], ".3f"),
            shown(other["difference_kg_m3"], "+.3f"),
            shown((other["energy_difference"] or {}).get("mmbtu"), "+,.0f"),
            other["status"],
        ]
        for other in w["other_models"]
    ]
    return Block(
        "The other models (cell has a fitted term)",
        ["model", "kg/m3", "difference", "MMBtu", "status"],
        rows,
        "lrrrl",
    )


def sheet_text(w: Working, unit: Unit) -> str:
    def listed(title: str, items: list[str]) -> list[str]:
        lines = (
            textwrap.fill(printable(item), 100, initial_indent="- ", subsequent_indent="  ")
            for item in items
        )
        return ["\n".join([title, *lines, ""])] if items else []

    parts = [
        f"{printable(w['name'])}\n{printable(subtitle(w))}\n",
        *listed("WARNINGS", w["warnings"]),
    ]
    parts += [as_text(block) for block in blocks(w, unit)]
    return "\n".join([*parts, *listed("Assumptions", w["assumptions"])])
