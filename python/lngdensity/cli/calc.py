"""lngdensity calc."""

import contextlib
import gc
from collections import Counter
from collections.abc import Iterator
from typing import Any

import click

from lngdensity.cli import inputs
from lngdensity.files.output import FORMATS, Numbers, choose_format, distinct, table_writer
from lngdensity.files.results import calculate
from lngdensity.files.table import Table
from lngdensity.units import Unit

_DECIMALS = {"kg/m3": 4, "kg/l": 7, "mol/l": 6, "lb/ft3": 6}
_REFUSALS_SHOWN = 10


@click.command()
@inputs.input_options
@inputs.density_unit_option
@click.option("-o", "--output", metavar="FILE", help="A .csv, .tsv, .xlsx or .json file.")
@click.option("--format", "form", type=click.Choice(FORMATS), help="[default: by -o, or csv]")
def calc(unit: Unit, output: str | None, form: str | None, **given: Any) -> int:
    """Add a density to each row of a file, or calculate a typed composition.

    \b
    lngdensity calc cargoes.csv --model rkm1980 -o densities.xlsx
    lngdensity calc methane=92 ethane=5 propane=2 nitrogen=1 -t -160C
    """
    model, fixed, form = (
        inputs.choose_model(given),
        inputs.supplied(given),
        choose_format(output, form),
    )
    counts: Counter[str] = Counter()
    assumptions: dict[str, None] = {}
    refusals: list[str] = []
    with inputs.open_table("calc", given, fixed, output) as table:
        added = ["density_" + unit.name.replace("/", "_"), "molar_mass_g_mol", "pressure_used_kpa"]
        added += ["model", "status", "notes"]
        headings = [*table.headings, *distinct([*table.headings, *added])[-len(added) :]]
        with table_writer(output, form, headings) as write, _progress(table) as bar:
            for batch in table.batches():
                results = calculate(table, batch, model, fixed)
                density = unit.from_density(results.density, results.molar_mass)
                write(
                    [
                        *(
                            table.typed_columns(batch)
                            if form in ("xlsx", "json")
                            else batch.columns
                        ),
                        Numbers(density.tolist(), _DECIMALS[unit.name]),
                        Numbers((1e3 * results.molar_mass).tolist(), 5),
                        Numbers((results.pressure / 1e3).tolist(), 3),
                        [model.name] * density.size,
                        results.verdicts,
                        results.notes,
                    ]
                )
                counts.update(results.verdicts)
                assumptions |= dict.fromkeys(results.assumptions)
                if len(refusals) < min(counts["refused"], _REFUSALS_SHOWN):
                    rows = zip(batch.numbers, results.verdicts, results.notes, strict=True)
                    refusals += [f"{table.place(n)}: {why}" for n, v, why in rows if v == "refused"]
                bar.update(table.source.characters_read - bar.n)

    for assumption in assumptions:
        inputs.say(f"note: {assumption}")
    for refusal in refusals[:_REFUSALS_SHOWN]:
        inputs.say(f"refused: {refusal}")
    if set(counts) != {"ok"}:
        tally = ", ".join(f"{n} {verdict}" for verdict, n in sorted(counts.items()))
        inputs.say(f"rows: {tally}; the notes column says why")
    return int(counts["refused"] > 0 or counts["skipped"] == counts.total())


@contextlib.contextmanager
def _progress(table: Table) -> Iterator[Any]:
    """A bar on a terminal, once a second has passed."""
    from tqdm import tqdm

    # Rows of text make no cycles, and looking for them would take a third of the time.
    threshold = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        with tqdm(
            total=table.source.size, unit="B", unit_scale=True, delay=1, disable=None, leave=False
        ) as bar:
            yield bar
    finally:
        gc.set_threshold(*threshold)
