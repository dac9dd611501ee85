"""`python -m benchmarks [NAME ...]`"""

import importlib
import sys

from core.base import runtime

NAMES = (
    "sweep",
    "curves",
    "survey",
    "million",
    "commands",
    "rules",
    "churn",
    "million_rules",
    "readers",
    "invoices",
    "billing",
    "two_price",
    "large_plans",
    "competition",
    "paper",
    "business",
    "claims",
    "estimation",
    "renewal_log",
    "browser",
    "large_map",
    "editing",
    "visitors",
    "crowd",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"No such benchmark: {', '.join(sorted(unknown))}. Choose from {', '.join(NAMES)}.")
runtime.tune_process()
for name in sys.argv[1:] or NAMES:
    module = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{name}: {module.__doc__}", flush=True)
    module.run()
