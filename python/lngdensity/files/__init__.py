"""Reading and writing people's files. The command line uses all of it; `load_tables` is public."""

from lngdensity.files.contract_tables import load_tables

__all__ = ["load_tables"]
