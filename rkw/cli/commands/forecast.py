"""`rkw forecast` and `rkw hindcast`."""

import argparse
from functools import partial
from typing import Any

from tqdm import tqdm

from rkw import forecast
from rkw.cli.options import RUN, values
from rkw.cli.output import note, print_json, print_table
from rkw.cli.record import chosen_record, forecast_keys
from rkw.forecast.projection import HORIZON
from rkw.inputs import past_windows, read_prey
from rkw.viability import Catastrophe


def _print_forecast(futures: forecast.Forecast) -> None:

    record, years = futures.record, futures.years
    print(
        f"{record.title}: {years} years from {record.counts.iloc[-1]} whales in {record.end}, at "
        f"rates fitted to {record.start}-{record.end}; {futures.replicates:,} futures\n"
    )
    steps = sorted({min(step, years) for step in (1, 10, HORIZON, years)})
    numbers = futures.numbers.iloc[steps][["median", "low", "high", "mean"]]
    print_table(numbers.itertuples(), ["Year", "Median", "5%", "95%", "Mean"], digits=0)
    models = futures.by_structure
    shown = {"all four": futures} | models if len(models) > 1 else models
    risks, by = forecast.compare(shown).iloc[:, 3:], f"Chance by {record.end + years}"
    headers = [by, f"{record.threshold} or fewer", "No breeding", "Extinct"]
    print_table(risks.itertuples(), headers, digits=3)
    for goal in futures.goals.itertuples():
        print(f"{goal.whales} whales within {goal.years} years ({goal.name}): {goal.number:.3f}")


def run_forecast(args: argparse.Namespace) -> None:

    event = args.catastrophe and Catastrophe(*args.catastrophe)
    what_if = forecast.WhatIf(args.births, args.deaths, args.female_share, args.inbreeding, event)
    folder, record = chosen_record(args)
    model, more = forecast.fit(record), dict[str, Any]()
    notes = list(model.notes)
    if what_if != forecast.WhatIf():
        notes.append("This is a what-if: it adds assumptions that the censuses do not estimate.")
    run = values(args, *RUN)
    if args.harvest is None:
        futures = forecast.project(model, what_if, structure=args.model, **run)
    else:
        link = forecast.fit_salmon(model, read_prey(folder, record.name, args.stock), args.measure)
        change = args.harvest, args.reach
        gain = link.gain(*change, seed=args.seed, structure=args.model)
        futures = link.project(*change, what_if, structure=args.model, **run)
        rate, years = link.today["harvest_rate"].mean(), link.today.index
        outside = link.run_at(*change)["outside"]
        more = {
            "harvest": args.harvest,
            "harvest_rate": rate,
            "gain": dict(gain),
            "extrapolated": outside,
        }
        notes.append(
            f"Today's harvest rate of {link.prey.name} is {rate:.2f}, the mean of "
            f"{years[0]}-{years[-1]}. {link.prey.credit} The gain rests on a correlation."
        )
        if outside:
            notes.append("This harvest takes the run outside the range that was fitted.")
    note(*notes)
    if args.json:
        models = {name: forecast_keys(own) for name, own in futures.by_structure.items()}
        settings = {"population": record.name, "start": record.start, "end": record.end}
        print_json(settings | forecast_keys(futures) | {"models": models, **more, "notes": notes})
        return
    _print_forecast(futures)
    if more:
        print(
            f"\nAt {args.harvest:g} times today's harvest rate, yearly growth changes by "
            f"{gain['mean']:+.4f} (95% interval {gain['low']:+.4f} to {gain['high']:+.4f})."
        )


def run_hindcast(args: argparse.Namespace) -> None:

    folder, record = chosen_record(args)
    past = forecast.hindcast(
        record,
        past_windows(folder, record.name),
        progress=partial(tqdm, desc="Forecasting", unit="origin"),
        **values(args, "first", *RUN),
    )
    note(*past.notes)
    first, last = past.forecasts["origin"].agg(["min", "max"])
    if args.json:
        models = {
            name: {**scores, "by_horizon": past.by_horizon.loc[name].to_dict("list")}
            for name, scores in past.scores.iterrows()
        }
        origins = {"population": record.name, "first": first, "last": last}
        print_json(origins | {"forecasts": past.count, "models": models, "notes": past.notes})
        return
    print(f"{record.title}: {past.count} forecasts from {first}-{last}; a lower CRPS is better\n")
    headers = ["Model", "CRPS, whales", "90% range holds", "Bias, whales"]
    print_table(past.scores.itertuples(), headers, digits=2)
    shown = ("forecast", "matrix", "random_walk", "no_change")
    by_horizon = past.by_horizon["crps"].unstack("model").filter(shown)
    print_table(by_horizon.itertuples(), ["CRPS, years ahead", *by_horizon], digits=2)
