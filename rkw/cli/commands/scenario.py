"""`rkw scenario`: growth and risk under a change in Chinook harvest."""

import argparse
from typing import TypeVar

from rkw.cli.flags import MEASURES
from rkw.cli.options import chosen_population, chosen_salmon
from rkw.cli.output import note, print_json, print_table
from rkw.cli.scenario_report import report
from rkw.errors import InputError
from rkw.inputs import DataFolder, open_folder
from rkw.inputs.scenarios import read_scenarios
from rkw.salmon import HarvestChange, Scenario, attempt_all, combined_response, solve_harvest
from rkw.salmon.harvest import check_multiplier
from rkw.salmon.scenarios import SELECTION_BIAS

T = TypeVar("T")
_OWN_FLAGS = ("stock", "measure", "harvest", "link")


def _for_each(values: list[T], stocks: list[str], flag: str) -> list[T]:
    if len(values) not in (1, len(stocks)):
        raise InputError(f"give --{flag} once, or once for each --stock, not {len(values)} times")
    return values * len(stocks) if len(values) == 1 else values


def _changes(args: argparse.Namespace) -> list[HarvestChange]:

    if not args.stock or (args.harvest is None and args.target is None):
        raise InputError("give --stock with --harvest or --target; or else --name or --list")
    links: dict[str, list[str]] = {stock.casefold(): [] for stock in args.stock}
    for text in args.link or ():
        stock, *link = text.rsplit(":", 2) if text.count(":") > 1 else ("", text)
        if not stock and len(links) == 1:
            stock = args.stock[0]
        if stock.casefold() not in links:
            raise InputError(f"write --link {text} as STOCK:RATE:LAG, with one of the stocks given")
        links[stock.casefold()].append(":".join(link))
    measures = _for_each(args.measure or [MEASURES[0]], args.stock, "measure")
    harvests = _for_each(args.harvest or [1.0], args.stock, "harvest")
    return [
        HarvestChange(stock, measure, harvest, tuple(links[stock.casefold()]))
        for stock, measure, harvest in zip(args.stock, measures, harvests, strict=True)
    ]


def _named(args: argparse.Namespace, folder: DataFolder) -> Scenario:

    scenarios = read_scenarios(folder)
    for scenario in scenarios:
        if scenario.name.casefold() == args.name.casefold():
            return scenario
    names = ", ".join(scenario.name for scenario in scenarios)
    raise InputError(f"unknown scenario {args.name!r}; the file has {names or 'none'}")


def _list(args: argparse.Namespace, folder: DataFolder) -> None:

    populations = folder.populations(args.start, args.end, args.census, args.population)
    salmon = chosen_salmon(args, folder)
    attempts = attempt_all(read_scenarios(folder), populations, salmon, args.method, args.select)
    rows = [
        {
            "scenario": x.scenario.name,
            "population": x.scenario.population,
            "description": x.scenario.description,
            "lambda": x.response and x.response.growth(x.scenario.multipliers),
            "remark": x.reason or ("on a proxy" if x.response and x.response.on_proxy else ""),
        }
        for x in attempts
    ]
    if any(x.response and x.response.selected for x in attempts) and args.method == "standard":
        note(SELECTION_BIAS)
    if args.json:
        print_json({"method": args.method, "scenarios": rows})
    else:
        headers = ("Scenario", "Population", "Description", f"λ ({args.method})", "Remark")
        print_table([list(row.values()) for row in rows], headers)


def run(args: argparse.Namespace) -> None:

    folder = open_folder(args.data)
    from_file = args.list or args.name is not None
    if from_file and (given := [flag for flag in _OWN_FLAGS if getattr(args, flag)]):
        raise InputError(f"--name and --list read scenarios.csv, so --{given[0]} does not apply")
    if args.list:
        if args.name is not None or args.target is not None:
            raise InputError("--list shows every scenario, so --name and --target do not apply")
        return _list(args, folder)
    if from_file:
        scenario = _named(args, folder)
        changes, args.population = list(scenario.changes), args.population or scenario.population
    else:
        changes = _changes(args)
    multipliers = [change.harvest for change in changes]
    for multiplier in multipliers:
        check_multiplier(multiplier)

    whales, salmon = chosen_population(args), chosen_salmon(args, folder)
    response = combined_response(whales, salmon, changes, args.method, args.select)
    note(*response.notes)
    solution = None if args.target is None else solve_harvest(response, args.target)
    if solution:
        multipliers = [solution.nearest] * len(changes)
    return report(args, salmon, response, multipliers, solution)
