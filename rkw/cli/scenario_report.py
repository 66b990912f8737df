"""How `rkw scenario` prints its result."""

import argparse
from dataclasses import asdict
from typing import Any

import pandas as pd

from rkw.cli.output import note, print_json, print_table, risk_keys, risk_rows, window_keys
from rkw.salmon import HarvestTarget, Outcome, Response, Runs, Salmon, run_scenario, status_quo
from rkw.salmon.links import link_table

REPORT_CAUTION = (
    "The report method keeps each year's better rate (its worse, if fishing rises), so it moves "
    "λ even when fishing does not change."
)


def report(
    args: argparse.Namespace,
    salmon: Salmon,
    response: Response,
    multipliers: list[float],
    solution: HarvestTarget | None,
) -> None:
    """Simulate the scenario and the status quo on the same random numbers, and print both."""
    whales, runs = response.population, Runs(args.draws, args.years, args.replicates, args.seed)
    before, after = status_quo(whales, runs), run_scenario(response, multipliers, runs)
    links = link_table(response.links).merge(response.effects(multipliers))
    cautions = [
        f"In {x.outside} of {x.years} years, {x.stock} at lag {x.lag} would lie outside the range "
        "that was fitted."
        for x in links.sort_values("outside")[::-1].drop_duplicates(["stock", "lag"]).itertuples()
        if x.outside
    ]
    if response.method == "report" and response.links:
        cautions.append(REPORT_CAUTION)
    note(*cautions)
    stocks = [
        {"stock": x.key.stock, "measure": x.key.measure, "harvest": multiplier}
        | {"origin": salmon.origin(*x.key)}
        for x, multiplier in zip(response.fisheries, multipliers, strict=True)
    ]
    if not args.json:
        _print(response, stocks, links, before, after, solution)
        return
    about = {
        **window_keys(whales),
        "method": response.method,
        "draws": runs.draws,
        "stocks": stocks,
        "links": links.drop(columns="population").to_dict("records"),
        "links_selected": response.selected,
        "pools": [asdict(pool) for pool in response.pools],
        "extrapolated": bool(links["outside"].any()),
        "baseline": _keys(before),
        "quasi_extinction_change": after.risk_change(before)._asdict(),
        "notes": [*response.notes, *cautions],
    }
    if solution:
        about["target"] = {
            "lambda": solution.target,
            "harvest": solution.multiplier,
            "verdict": solution.verdict,
        }
    print_json({"lambda_baseline": before.growth} | _keys(after) | about)


def _keys(outcome: Outcome) -> dict[str, Any]:
    return {
        "lambda": outcome.growth,
        **risk_keys(outcome.projection),
        "lambda_interval": outcome.growth_interval,
        "stochastic_growth": outcome.stochastic_growth,
        "damping_time": outcome.horizon,
        "abundance_at_damping_time": outcome.abundance,
        "recovery": {name: chance.value for name, chance in outcome.recovery.items()},
        "matrix": outcome.matrix,
    }


def _print(
    response: Response,
    stocks: list[dict[str, Any]],
    links: pd.DataFrame,
    before: Outcome,
    after: Outcome,
    solution: HarvestTarget | None,
) -> None:
    whales, futures = response.population, after.projection
    print(f"{whales.title}, {whales.start}-{whales.end}, {response.method} method")
    if solution:
        print(solution.verdict)
    for x in stocks:
        print(f"Harvest of {x['stock']} times {x['harvest']:.4g} ({x['measure']}, {x['origin']})")
    if len(links):
        found = "pooled" if response.pools else "as named"
        print(f"\nLinks, {'selected from a screen' if response.selected else found}:")
        shown = ["stock", "vital_rate", "lag", "p_value", "rate_before", "rate_after"]
        headers = ("Stock", "Vital rate", "Lag", "p", "Mean before", "Mean after")
        print_table(links[shown].itertuples(index=False), headers)
        for pool in response.pools:
            differ = "none" if pd.isna(pool.stages_p_value) else f"p = {pool.stages_p_value:.2f}"
            print(
                f"Slope of {pool.rates}: {1e6 * pool.slope:.3g} ± {1e6 * pool.slope_se:.3g} logits "
                f"a million fish. Test that its stages differ: {differ}."
            )
        print(end="\n" * bool(response.pools))
    else:
        print("\nNo links, so nothing changes.\n")
    rows: list[tuple[Any, ...]] = [("λ", before.growth, after.growth)]
    low, high = after.growth_interval
    if high > low:
        rows.append(("95% interval, from the slopes", "", f"{low:.4f} to {high:.4f}"))
    rows += [
        ("Stochastic growth", before.stochastic_growth, after.stochastic_growth),
        (f"Mean whales in {after.horizon} years", *(f"{x.abundance:.1f}" for x in (before, after))),
    ]
    risks = zip(risk_rows(before.projection), risk_rows(futures), strict=True)
    rows += [(name, old, *new) for (name, old, _), (_, *new) in risks]
    rows += [(f"Chance of {k}", before.recovery[k].value, *x) for k, x in after.recovery.items()]
    columns = ("Measure", "Status quo", "Scenario", "Monte Carlo SE")
    print_table([(*row, "")[:4] for row in rows], columns)
    change = after.risk_change(before)
    print(
        f"Over {len(futures.mean) - 1} years, the risk of {futures.threshold:g} whales or fewer "
        f"changes by {change.value:+.4f} (SE {change.error:.4f}; {futures.replicates:,} pairs)."
    )
