"""`python -m lngdensity` is the `lngdensity` command."""

import sys

from lngdensity.cli import main

sys.exit(main())
