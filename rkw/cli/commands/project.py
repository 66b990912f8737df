"""`rkw project`: the whale-by-whale projection."""

import argparse
from typing import Any

from tqdm import tqdm

from rkw import individuals
from rkw.cli.options import RUN, note_window, values
from rkw.cli.output import print_json, print_table
from rkw.errors import InputError
from rkw.individuals import Goals, WhaleModel, WhaleProjection, WhaleTallies
from rkw.inputs import DataFolder, open_folder
from rkw.inputs.census.window import check_window
from rkw.inputs.prey import own_salmon, what_to_supply
from rkw.inputs.whale_tallies import read_whale_tallies
from rkw.viability.risk import chance_by_year

_RANGE = ("mean", "sd", "lower", "upper")
_CHANCES = ("decline", "goal", "downlisting", "delisting", "few_females")


def _fit(args: argparse.Namespace, folder: DataFolder) -> tuple[WhaleTallies, WhaleModel]:

    check_window(args.start, args.end, args.census)
    if args.census == "report":
        raise InputError("the rates table holds no whales to project; use --census registry")
    tallied = read_whale_tallies(folder)
    name = folder.population_name(args.population or next(iter(tallied), None))
    if name not in tallied:
        raise InputError(
            f"{name} has no tallies of whales by pod and age, which the projection needs; "
            "`rkw update` makes them from a registry with one row a whale"
        )
    tallies, fish = tallied.pop(name), None
    if args.chinook is not None:
        if (salmon := own_salmon(folder, name)) is None:
            raise InputError(f"{what_to_supply(name)} Or leave out --chinook.")
        fish = salmon.series(args.stock, "terminal_run").rename(args.stock)
    others = list(tallied.values()) if args.pool else []
    fitting = values(args, "start", "end", "method", "seed")
    return tallies, individuals.fit_whales(tallies, fish, pooled_with=others, **fitting)


def run(args: argparse.Namespace) -> None:

    folder = open_folder(args.data)
    tallies, model = _fit(args, folder)
    targets = folder.recovery_targets(tallies.name)
    goals = Goals.of(tallies.name, folder.recovery_growth(tallies.name), targets)
    start = individuals.starting_whales(tallies, model.end)
    notes = [*model.notes, *start.notes]
    if model.salmon is not None and model.extrapolates(args.chinook):
        notes.append(
            f"A run of {args.chinook:,.10g} fish is outside the {model.salmon.min():,.0f} to "
            f"{model.salmon.max():,.0f} that the rates were fitted to, so this is an extrapolation."
        )
    if args.method == "report":
        notes.append("The published method overstates fecundity; --method standard corrects it.")
    note_window(folder, tallies.name, model.end, notes=notes)
    with tqdm(total=args.replicates, unit="run", delay=2, leave=False, disable=None) as bar:
        futures = individuals.project(
            model.rates, start, args.chinook, **values(args, *RUN), progress=bar.update
        )
    result = {
        "population": tallies.name,
        "method": args.method,
        "chinook": args.chinook,
        "start_year": start.year,
        "start_whales": len(start.whales),
        **_yearly(futures, goals),
        "targets": [
            vars(x) | {"chance": chance_by_year(futures.whales() >= x.whales)[x.years]}
            for x in targets
            if x.years <= args.years
        ],
        "notes": notes,
    }
    if args.json:
        print_json(result)
    else:
        _print(result, goals)


def _yearly(futures: WhaleProjection, goals: Goals) -> dict[str, Any]:
    """Lists by year, year 1 first: the whole population, each pod, and any chances that apply."""

    total, *pods = (
        (pod, rows[list(_RANGE)].to_dict("list"))
        for pod, rows in futures.summary().groupby("pod", sort=False)
    )
    shares = individuals.chances(futures, goals).to_dict("list")
    return {**total[1], "pods": dict(pods), "chances": {key: shares.get(key) for key in _CHANCES}}


def _print(result: dict[str, Any], goals: Goals) -> None:
    fish = result["chinook"]
    salmon = "no salmon term" if fish is None else f"a mean run of {fish:,.10g} Chinook"
    print(
        f"{result['population']}: {result['start_whales']} whales at the end of "
        f"{result['start_year']}, with {salmon}\n"
    )
    years = [result["start_year"] + year + 1 for year in range(len(result["mean"]))]
    pods = result["pods"] if len(result["pods"]) > 1 else {}
    columns = [years, *(result[key] for key in _RANGE), *(pod["mean"] for pod in pods.values())]
    headers = ["year", "mean", "SD", "2.5%", "97.5%", *(f"pod {name}" for name in pods)]
    print_table(zip(*columns, strict=True), headers, digits=1)
    growth = f"growth of {(goals.growth or 1) - 1:.1%} a year for"
    labels = {
        "decline": f"fewer whales in {years[-1]} than at the start",
        "goal": f"{goals.whales} whales or more in {years[-1]}",
        "downlisting": f"{growth} {goals.downlisting_years} years (downlisting)",
        "delisting": f"{growth} {goals.delisting_years} years (delisting)",
        "few_females": f"fewer than {goals.females} females under 43 at some time",
    }
    needs = {"downlisting": goals.downlisting_years, "delisting": goals.delisting_years}
    rows = [
        (label, result["chances"][key][-1])
        for key, label in labels.items()
        if result["chances"][key] and len(years) >= (needs.get(key) or 0)
    ]
    rows += [
        (f"{x['whales']} whales within {x['years']} years ({x['name']})", x["chance"])
        for x in result["targets"]
        if not result["chances"].get(x["name"].casefold())  # else its row is the growth above
    ]
    print_table(rows, ["outcome", "chance"], digits=3)
