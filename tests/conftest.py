import gc

from hypothesis import HealthCheck, settings

from core.base import runtime

runtime.tune_process()
gc.set_threshold(50_000)  # most of what the tests import lives to the end
settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("glance", settings.get_profile("quick"), max_examples=3)
settings.load_profile("quick")
