import gc
import os

from hypothesis import HealthCheck, settings

# Each core has its own test process, so the threads of linear algebra would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The tests start about a hundred processes, and each would compile all the source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The modules and tests stay to the end, so the collector need not search them again."""
    gc.freeze()
