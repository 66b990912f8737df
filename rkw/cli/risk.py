"""How commands report a viability simulation."""

from typing import Any

from rkw.viability import Projection

RISK_HEADERS = ("Measure", "Estimate", "Monte Carlo SE")


def risk_keys(projection: Projection) -> dict[str, Any]:
    """The JSON keys of `rkw pva`."""
    estimates = projection.risks
    return {name: estimate.value for name, estimate in estimates.items()} | {
        "standard_errors": {name: estimate.error for name, estimate in estimates.items()},
        "threshold": projection.threshold,
        "years": len(projection.mean) - 1,
        "replicates": projection.replicates,
    }


def risk_rows(projection: Projection) -> list[tuple[str, float, float]]:
    """The same measures, as rows under `RISK_HEADERS`."""
    return [
        ("Extinction", *projection.extinction),
        (f"At or below {projection.threshold:g} whales", *projection.quasi_extinction),
        ("Expected minimum, whales", *projection.expected_minimum),
    ]
