"""`python -m core`, the command line in a checkout."""

import sys

from .cli import program

sys.exit(program())
