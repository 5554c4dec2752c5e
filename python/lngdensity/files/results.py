"""Runs a model on a batch of a file's rows."""

from dataclasses import dataclass

import numpy as np

from lngdensity._kernels import Floats
from lngdensity.files.table import Batch, Table
from lngdensity.models.evaluation import evaluate_quietly
from lngdensity.models.registry import Model
from lngdensity.status import FIRST_REFUSAL


@dataclass
class Results:
    """One entry for each row. A row that was not calculated has NaN."""

    density: Floats
    molar_mass: Floats
    pressure: Floats
    verdicts: list[str]  # ok, warning, refused or skipped
    notes: list[str]
    assumptions: list[str]  # for the batch as a whole


def quantity(batch: Batch, role: str, supplied: dict[str, float]) -> Floats:
    """A quantity for each row: the command line's, the file's, or NaN."""
    return batch.values.get(role, np.full(len(batch.numbers), supplied.get(role, np.nan)))


def calculate(table: Table, batch: Batch, model: Model, supplied: dict[str, float]) -> Results:
    t, p = (quantity(batch, role, supplied) for role in ("temperature", "pressure"))
    values = np.full((3, t.size), np.nan)
    status, notes = np.zeros(t.size, dtype=int), np.full(t.size, "", dtype=object)
    assumptions: dict[str, None] = {}
    for rows, pressure in ((np.isnan(p), None), (~np.isnan(p), p[~np.isnan(p)])):
        if rows.any():
            composition = {name: amounts[rows] for name, amounts in batch.composition.items()}
            result = evaluate_quietly(
                composition, t[rows], pressure, model, table.basis, table.options.normalize
            )
            values[:, rows] = result.density, result.molar_mass, result.pressure
            status[rows], notes[rows] = result.status, result.reasons
            assumptions |= dict.fromkeys(result.assumptions)

    words = np.array(["ok", "warning", "refused"], dtype=object)
    verdicts = words[np.sign(status) + (status >= FIRST_REFUSAL)].tolist()
    texts = notes.tolist()
    remarks = {row: list(said) for row, said in batch.remarks.items()}
    if "pressure" in batch.values:
        for row in np.flatnonzero(np.isnan(p)).tolist():
            remarks.setdefault(row, []).append("the pressure is blank, so the liquid is saturated")
    for row, said in remarks.items():
        texts[row] = "; ".join([texts[row], *said] if texts[row] else said)
    for verdict, causes in (("refused", batch.faults), ("skipped", batch.skipped)):
        for row, cause in causes.items():
            verdicts[row], texts[row], values[:, row] = verdict, cause, np.nan
    return Results(values[0], values[1], values[2], verdicts, texts, list(assumptions))
