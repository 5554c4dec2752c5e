"""Plots of one composition. They need matplotlib, the optional extra `plot`."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from lngdensity import phase
from lngdensity.errors import LNGError
from lngdensity.models.evaluation import Basis, evaluate_quietly
from lngdensity.models.registry import Model

FORMATS = ("png", "svg", "pdf")


def new_figure() -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise LNGError(
            "--plot needs matplotlib: install it, or install lngdensity with its extra [plot]"
        ) from None
    return Figure(figsize=(10, 4.2), layout="constrained")


def image(figure: Any, form: str) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=form, dpi=110)
    return stream.getvalue()


def draw_models(
    figure: Any,
    composition: dict[str, float],
    basis: Basis,
    pressure: float | None,
    models: Sequence[Model],
) -> None:
    """Density against temperature, and each model's deviation from the first."""
    t = np.linspace(95, 135, 161)
    left, right = figure.subplots(1, 2)
    results = [evaluate_quietly(composition, t, pressure, model, basis, True) for model in models]
    for i, result in enumerate(results):
        colour = f"C{i % 10}"
        deviation = 100 * (result.density / results[0].density - 1)
        for axes, values in ((left, result.density), (right, deviation)):
            axes.plot(t, values, color=colour, linewidth=0.9, linestyle=":")
            sound = np.where(result.status == 0, values, np.nan)
            label = result.model if axes is left else None
            axes.plot(t, sound, color=colour, linestyle="-" if i < 10 else "--", label=label)
    right.axhspan(-0.1, 0.1, color="0.9", zorder=0)
    if right.get_ylim()[1] - right.get_ylim()[0] > 3:
        right.set_yscale("symlog", linthresh=0.1)
        right.yaxis.set_major_formatter("{x:g}")
    left.set(xlabel="Temperature, K", ylabel="Density, kg/m³")
    right.set(xlabel="Temperature, K", ylabel=f"Deviation from {results[0].model}, %")
    figure.legend(loc="outside right center", frameon=False, fontsize="small")
    where = "Saturated liquid" if pressure is None else f"At {pressure / 1e3:g} kPa"
    figure.suptitle(f"{where}; dotted where the model warns, grey within 0.1 %", fontsize="medium")


def draw_envelope(figure: Any, composition: dict[str, float], basis: Basis, equation: str) -> None:
    """The saturated liquid's and vapour's densities, against temperature and pressure."""
    curve = phase.envelope(composition, equation=equation, basis=basis, normalize=True)
    last = int(curve.is_bubble.sum()) - 1
    across = (
        (curve.temperature, curve.critical_temperature, "Temperature, K"),
        (curve.pressure / 1e6, curve.critical_pressure / 1e6, "Pressure, MPa"),
    )
    for axes, (values, critical, label) in zip(figure.subplots(1, 2), across, strict=True):
        axes.plot(values[: last + 1], curve.density[: last + 1], label="saturated liquid")
        axes.plot(values[last:], curve.density[last:], label="saturated vapour")
        axes.plot(critical, curve.density[last : last + 2].mean(), "ko", label="critical point")
        axes.set(xlabel=label, ylabel="Density, kg/m³")
    axes.legend(frameon=False)
    figure.suptitle(f"Along the phase envelope, by {equation}", fontsize="medium")
