import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# The test processes fill the cores, so the threads of linear algebra would only compete.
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


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, as the tests spend a quarter of their time waiting for servers."""
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(os.cpu_count())
    return len(usable) + 1


def pytest_collection_finish():
    """The modules and tests stay to the end, so the collector need not search them again."""
    gc.freeze()
