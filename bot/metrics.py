"""What /metrics reports. No label holds a user's text or id."""

from collections.abc import Callable

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

_ACK_BUCKETS = (0.005, 0.025, 0.1, 0.25, 0.5, 1, 2, 3)
_JOB_BUCKETS = (0.1, 0.5, 1, 2, 5, 15, 60)


class Metrics:
    """The process's Prometheus counters, timings and gauges."""

    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.acks = Histogram(
            "altbot_ack_seconds",
            "Time in a listener before its ack",
            ["kind"],
            registry=registry,
            buckets=_ACK_BUCKETS,
        )
        self.answers = Counter(
            "altbot_answers", "Commands answered", ["command"], registry=registry
        )
        self.failures = Counter(
            "altbot_failures",
            "Requests that ended in a message of failure",
            ["cause"],
            registry=registry,
        )
        self.unsaved = Counter(
            "altbot_unsaved_results", "Results shown with no id", registry=registry
        )
        self.jobs = Histogram(
            "altbot_job_seconds",
            "Time of a fit, chart or report, waiting included",
            registry=registry,
            buckets=_JOB_BUCKETS,
        )

    def watch(self, name: str, about: str, value: Callable[[], float]) -> None:
        Gauge(name, about, registry=self.registry).set_function(value)
