"""What can be wrong with a state, and how to say it. Only Status is public."""

import enum
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lngdensity._kernels import Floats, Ints
from lngdensity.errors import (
    CompositionError,
    ConvergenceError,
    LNGError,
    RangeError,
    StateError,
    warn,
)


class Status(enum.IntFlag):
    """One bit for each thing to know about a state. Test with `status & Status.BOILING`."""

    OK = 0

    # Calculated, with a warning.
    NORMALIZED = 1 << 0
    TEMPERATURE_RANGE = 1 << 1
    PRESSURE_RANGE = 1 << 2
    COMPOSITION_RANGE = 1 << 3
    MUCH_TRACE = 1 << 4
    PENTANES_ESTIMATED = 1 << 5
    BOILING = 1 << 6
    PHASE_UNCHECKED = 1 << 7
    MUCH_LUMP = 1 << 8

    # Refused.
    BAD_FRACTION = 1 << 16
    BAD_SUM = 1 << 17
    BAD_TEMPERATURE = 1 << 18
    BAD_PRESSURE = 1 << 19
    TEMPERATURE_LIMIT = 1 << 20
    PRESSURE_LIMIT = 1 << 21
    COMPOSITION_LIMIT = 1 << 22
    TRACE_LIMIT = 1 << 23
    LUMP_LIMIT = 1 << 24
    NOT_LIQUID = 1 << 25
    NO_SOLUTION = 1 << 26
    MASKED = 1 << 27


FIRST_REFUSAL = int(Status.BAD_FRACTION)
Details = NDArray[np.float32]

# The words for each bit that depends on the model: its ranges, for example.
Wording = Mapping[Status, str]

_TRACES = "neopentane, C6+, carbon dioxide and oxygen together exceed"
_WORDS = {
    Status.NORMALIZED: "the composition was normalised from a sum 0.01 to 1 % off",
    Status.MUCH_TRACE: f"{_TRACES} 0.1 mol %, so the trace rule matters",
    Status.PENTANES_ESTIMATED: "the cell model has no pentanes: they mix as butanes, with their"
    " own mass and volume",
    Status.BOILING: "the pressure is below the bubble pressure: the liquid boils",
    Status.PHASE_UNCHECKED: "no bubble point was found, so the state may not be one liquid",
    Status.MUCH_LUMP: "unsplit butanes and pentanes exceed 1 mol %, so their assumed split matters",
    Status.TRACE_LIMIT: f"{_TRACES} 1 mol %",
    Status.LUMP_LIMIT: "unsplit butanes and pentanes exceed 5 mol %",
    Status.NOT_LIQUID: "the state is no liquid: it is all vapour, or above the critical point",
    Status.MASKED: "an input is masked",
}
_ERRORS: dict[Status, type[LNGError]] = {
    Status.BAD_TEMPERATURE: StateError,
    Status.BAD_PRESSURE: StateError,
    Status.NOT_LIQUID: StateError,
    Status.TEMPERATURE_LIMIT: RangeError,
    Status.PRESSURE_LIMIT: RangeError,
    Status.COMPOSITION_LIMIT: RangeError,
    Status.NO_SOLUTION: ConvergenceError,
}
_HAS_DETAIL = int(
    Status.NORMALIZED
    | Status.BAD_FRACTION
    | Status.BAD_SUM
    | Status.BAD_TEMPERATURE
    | Status.BAD_PRESSURE
)


def record_details(status: Ints, amounts: Floats, t: Floats, p: Floats, out: Details) -> None:
    """Keep the one number that explains each bad input, so that reasons can be worded later.

    For a bad fraction it is the column counted from 1, negated if the fraction is negative.
    """
    rows = np.flatnonzero(status & _HAS_DETAIL)
    if not rows.size:
        return
    status, amounts = status[rows], amounts[rows]
    column = np.argmin((amounts >= 0) & (amounts < 1e299), axis=1)
    negative = amounts[np.arange(rows.size), column] < 0
    with np.errstate(all="ignore"):
        total = amounts.sum(axis=1)
        causes = {
            Status.BAD_FRACTION: np.where(negative, -1, 1) * (column + 1),
            Status.BAD_SUM: total,
            Status.BAD_TEMPERATURE: t[rows],
            Status.BAD_PRESSURE: p[rows],
        }
        out[rows] = np.select([status & int(bit) != 0 for bit in causes], [*causes.values()], total)


def _bits(code: int) -> list[Status]:
    """The bits worth naming: every warning, or the first refusal."""
    bits = [bit for bit in Status if bit & code]
    return [bit for bit in bits if bit >= FIRST_REFUSAL][:1] or bits


def verdict(code: int) -> str:
    return "refused" if code >= FIRST_REFUSAL else "warning" if code else "ok"


def error_for(code: int) -> type[LNGError]:
    return _ERRORS.get(_bits(code)[0], CompositionError)


def reason(code: int, detail: float, labels: tuple[str, ...], wording: Wording) -> str:
    def words(bit: Status) -> str:
        if bit in wording:
            return wording[bit]
        match bit:
            case Status.NORMALIZED:
                return f"the composition sums to {detail:.6g} and was normalised"
            case Status.BAD_FRACTION:
                fault = "negative" if detail < 0 else "not a finite number"
                return f"{labels[int(abs(detail)) - 1]} is {fault}"
            case Status.BAD_SUM:
                return f"the composition sums to {detail:.6g}, not within 1 % of 1 or 100"
            case Status.BAD_TEMPERATURE:
                return f"the temperature is {detail:.6g}; it must be in kelvin, and at least 60"
            case Status.BAD_PRESSURE:
                return f"the pressure is {detail:.6g} Pa; it must be absolute, finite and positive"
        return _WORDS[bit]

    return "; ".join(words(bit) for bit in _bits(code))


def reasons(status: Ints, details: Details, labels: tuple[str, ...], wording: Wording) -> Any:
    """An object array of texts, empty where all is well. Each distinct text is made once."""
    texts = np.full(status.size, "", dtype=object)
    rows = np.flatnonzero(status)
    codes, values = status.ravel()[rows], details.ravel()[rows]
    keys = codes.astype(np.int64) << 32 | values.view(np.uint32)
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    distinct = [reason(int(codes[i]), float(values[i]), labels, wording) for i in first]
    texts[rows] = np.array(distinct, dtype=object)[inverse]
    return texts.reshape(status.shape)


def raise_first_refusal(
    status: Ints,
    details: Details,
    labels: tuple[str, ...],
    wording: Wording,
    place: Callable[[int], str],
) -> None:
    rows = np.flatnonzero((status >= FIRST_REFUSAL) & (status != int(Status.MASKED)))
    if rows.size:
        row = int(rows[0])
        code = int(status[row])
        others = f" ({rows.size} of {status.size} states are refused)" if rows.size > 1 else ""
        cause = reason(code, float(details[row]), labels, wording)
        raise error_for(code)(place(row) + cause + others)


def warn_once(status: Ints, wording: Wording) -> None:
    """One warning that counts the calculated states with each bit."""
    present = int(np.bitwise_or.reduce(status, initial=0)) & (FIRST_REFUSAL - 1)
    if present:
        warn(
            "; ".join(
                f"{np.count_nonzero(status & int(bit))} of {status.size} states: "
                + (wording.get(bit) or _WORDS[bit])
                for bit in _bits(present)
            )
        )
