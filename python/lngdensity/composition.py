"""Components, their many names, and what is assumed about traces and lumps. Internal."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from lngdensity._kernels import Ints
from lngdensity.errors import CompositionError

COMPONENTS = (
    "methane",
    "ethane",
    "propane",
    "n_butane",
    "isobutane",
    "nitrogen",
    "n_pentane",
    "isopentane",
)
TRACES = ("neopentane", "n_hexane", "carbon_dioxide", "oxygen")
ALL_COMPONENTS = COMPONENTS + TRACES

# Where each name goes in Fortran, counted from 1. Slots 13 and 14 are split in halves there.
_SLOTS = {name: slot for slot, name in enumerate(ALL_COMPONENTS, 1)} | {
    "c6_plus": 10,
    "butanes": 13,
    "c4_plus": 13,
    "pentanes": 14,
    "c5_plus": 14,
}

_ALIASES = {
    "methane": "c1 ch4",
    "ethane": "c2 c2h6",
    "propane": "c3 c3h8 npropane",
    "n_butane": "nc4 nc4h10 normalbutane butanen c4n",
    "isobutane": "ic4 ic4h10 isoc4 isoc4h10 ibutane butanei butaneiso c4i 2methylpropane",
    "nitrogen": "n2",
    "n_pentane": "nc5 nc5h12 normalpentane pentanen c5n",
    "isopentane": "ic5 ic5h12 isoc5 isoc5h12 ipentane pentanei pentaneiso c5i 2methylbutane",
    "neopentane": "neoc5 neoc5h12 22dimethylpropane",
    "n_hexane": "nc6 c6 c6h14 nc6h14 hexane hexanes normalhexane",
    "carbon_dioxide": "co2",
    "oxygen": "o2",
    "c6_plus": "nc6plus hexaneplus hexanesplus nhexaneplus c6h14plus",
    "butanes": "butane c4 c4s c4h10",
    "c4_plus": "butaneplus butanesplus",
    "pentanes": "pentane c5 c5s c5h12",
    "c5_plus": "pentaneplus pentanesplus",
}
_BY_KEY = {
    key: name
    for name, aliases in _ALIASES.items()
    for key in (name.replace("_", ""), *aliases.split())
}

_C5_AND_UP = ("n_pentane", "isopentane", "neopentane", "pentanes", "n_hexane", "c6_plus")
_LUMP_HOLDS = {
    "butanes": ("n_butane", "isobutane"),
    "pentanes": ("n_pentane", "isopentane"),
    "c4_plus": ("n_butane", "isobutane", "butanes", "c5_plus", *_C5_AND_UP),
    "c5_plus": _C5_AND_UP,
}

_ASSUMED = {
    "c6_plus": "C6+ is taken as n-hexane",
    "butanes": "unsplit butane is taken as half n-butane and half isobutane",
    "c4_plus": "C4+ is taken as half n-butane and half isobutane",
    "pentanes": "unsplit pentane is taken as half n-pentane and half isopentane",
    "c5_plus": "C5+ is taken as half n-pentane and half isopentane",
}
_TRACE_RULE = {
    "neopentane": "neopentane has its own mass and an estimated volume, and mixes as isopentane",
    "n_hexane": "n-hexane has its own mass and volume, and mixes as n-pentane",
    "carbon_dioxide": "carbon dioxide has its own mass and volume, and mixes ideally",
    "oxygen": "oxygen has its own mass and volume, and mixes ideally",
}


class Columns(NamedTuple):
    """What the columns of a composition are."""

    labels: tuple[str, ...]  # as the user wrote them
    names: tuple[str, ...]
    slots: Ints
    assumptions: tuple[str, ...]


def component_name(label: object) -> str | None:
    """The component or lump that a label stands for, if any."""
    return _BY_KEY.get(_key(label))


def nearest_component(label: object) -> str | None:
    """The component that a label may be a misspelling of."""
    spelt_out = [key for key in _BY_KEY if len(key) > 5]
    close = difflib.get_close_matches(_key(label), spelt_out, n=1, cutoff=0.82)
    return _BY_KEY[close[0]] if close else None


def _key(label: object) -> str:
    text = unicodedata.normalize("NFKC", str(label)).casefold()
    return (
        re.sub(r"[\s_,.'\u2010-\u2015−-]", "", text)
        .replace("+", "plus")
        .replace("andheavier", "plus")
    )


@functools.lru_cache(maxsize=256)
def resolve(labels: tuple[Hashable, ...]) -> Columns:
    """Name each column, refusing unknown, repeated and overlapping ones."""
    if not labels:
        raise CompositionError("the composition is empty")
    found: dict[str, str] = {}
    for label in labels:
        name = component_name(label)
        if name is None:
            raise CompositionError(
                f"unknown component {label!r}; known are {', '.join(_SLOTS)}, and their aliases"
            )
        if name in found:
            raise CompositionError(f"{found[name]!r} and {label!r} are both {name}")
        found[name] = str(label)

    assumptions = []
    renamed: dict[str, str] = {}
    for lump in ("butanes", "pentanes"):
        normal, iso = _LUMP_HOLDS[lump]
        if lump in found and iso in found and normal not in found:
            renamed[lump] = normal
            assumptions.append(f"{found[lump]!r} beside {found[iso]!r} is taken as {normal}")
    found = {renamed.get(name, name): label for name, label in found.items()}
    for lump, held in _LUMP_HOLDS.items():
        for name in held:
            if lump in found and name in found:
                raise CompositionError(
                    f"{found[lump]!r} includes {found[name]!r}, which would count twice"
                )

    assumptions += [_ASSUMED[name] for name in found if name in _ASSUMED]
    slots = np.array([_SLOTS[name] for name in found], dtype=np.int32)
    return Columns(tuple(found.values()), tuple(found), slots, tuple(assumptions))


def trace_rules(columns: Columns) -> tuple[str, ...]:
    """How a liquid density carries the traces among these columns."""
    slots = columns.slots.tolist()
    return tuple(rule for name, rule in _TRACE_RULE.items() if _SLOTS[name] in slots)
