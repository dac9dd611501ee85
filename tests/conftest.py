from hypothesis import HealthCheck, settings

from core import runtime

runtime.tune()
settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
