"""`rkw pva`."""

import argparse

from rkw.cli.options import RUN, chosen_population, values
from rkw.cli.output import (
    RISK_HEADERS,
    note,
    print_json,
    print_table,
    risk_keys,
    risk_rows,
    window_keys,
)
from rkw.matrix.lifecycle import WHALES
from rkw.viability import Catastrophe, assess, uncertain_rates


def run(args: argparse.Namespace) -> None:

    whales = chosen_population(args)
    mean, periods = uncertain_rates(whales, args.seed) if args.uncertainty else (None, None)
    for stage in whales.deathless_stages:
        note(f"No {WHALES[stage]} died, so here they never do, and every risk is understated.")
    if args.draws == "poisson":
        note("Poisson survival gives the published risks, but overstates chance variation.")
    event = args.catastrophe and Catastrophe(*args.catastrophe)
    how = values(args, "draws", "ceiling", *RUN)
    projection = assess(whales, periods=periods, mean=mean, catastrophe=event, **how)
    recovery = projection.recoveries(whales.recovery_targets)
    if args.json:
        more = {
            **window_keys(whales),
            "draws": args.draws,
            "recovery": {target.name: chance.value for target, chance in recovery.items()},
            "mean": projection.mean[1:],
        }
        print_json(risk_keys(projection) | more)
        return
    print(
        f"{whales.title}: {args.years} years from {whales.stage_counts.sum()} whales in "
        f"{whales.counts_year} ({whales.counts_origin} stages), at the rates of "
        f"{whales.start}-{whales.end}; {args.replicates:,} replicates, {args.draws} draws\n"
    )
    reached = [
        (f"{target.whales} whales within {target.years} years ({target.name})", *chance)
        for target, chance in recovery.items()
    ]
    print_table(risk_rows(projection) + reached, RISK_HEADERS)
