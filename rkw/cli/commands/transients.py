"""`rkw transients`: the agent-based model, its experiments and its calibration."""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

from tqdm import tqdm

from rkw.cli.flags import EXPERIMENTS
from rkw.cli.output import note, print_csv, print_json, print_table
from rkw.errors import InputError
from rkw.inputs import DataFolder, open_folder
from rkw.inputs import transients as files
from rkw.inputs.life_table import read_life_history
from rkw.inputs.transients import read_transients
from rkw.limits import MAX_YEARS
from rkw.transients import Setup, calibration, published_design, run_experiment, simulate, summarise
from rkw.transients.experiments import event_responses

_YEARS, _RUNS = 200, 5
_SHORTER = {"three-prey": 600, "famine": 180}  # years in a run; other experiments have the most
_ROWS = 20


def _check_flags(args: argparse.Namespace) -> None:
    for wrong, message in [
        (args.json and args.csv, "give --json or --csv, not both"),
        (args.save and not (args.calibrate and args.data), "--save needs --calibrate and --data"),
        (args.set and args.calibrate, "--calibrate reads the data files; it does not take --set"),
    ]:
        if wrong:
            raise InputError(message)


@contextmanager
def _progress(years: int | None) -> Iterator[Callable[[int], None]]:
    """A bar that several threads can move. Written to a file, it gives a line now and then."""

    lock, pause = Lock(), 0.2 if sys.stderr.isatty() else 10
    with tqdm(total=years, unit=" years", delay=2, mininterval=pause, maxinterval=60) as bar:

        def update(done: int) -> None:
            with lock:
                bar.update(done)

        yield update


def run(args: argparse.Namespace) -> None:
    _check_flags(args)

    folder = open_folder(args.data)
    setup = read_transients(folder)
    if args.calibrate:
        _calibrate(args, folder, setup)
    elif args.experiment:
        _experiment(args, setup)
    else:
        _single_run(args, setup)


def _single_run(args: argparse.Namespace, setup: Setup) -> None:

    model = setup.model(args.community or "single-prey").changed(**dict(args.set))
    years = args.years or _YEARS
    if (args.replicates or 1) > 1:
        note("This is one run: --replicates applies to --experiment and --calibrate.")
    with _progress(years) as progress:
        result = simulate(model, years, args.seed, progress=progress)
    if result.extinction_year is not None:
        note(f"No whales are left in year {result.extinction_year}.")
    found, whale_days = summarise(result), result.years["whale_days"].sum()
    eaten = result.kills.to_numpy().sum() / whale_days if whale_days else float("nan")
    if args.json:
        print_json(
            {
                "whales": result.whales,
                "mean_group_size": result.mean_group_size,
                "growth": found["growth"],
                "prey_a_whale_a_day": eaten,
                "extinction_year": result.extinction_year,
                "prey": result.prey.round().to_dict("list"),
            }
        )
    elif args.csv:
        prey = [result.prey.add_suffix(" number"), result.kills.add_suffix(" killed")]
        print_csv(result.years.join(prey).reset_index(), "%.8g")
    else:
        table = result.prey.round().astype(int).iloc[:: max(years // _ROWS, 1)]
        rows = [(year, result.whales[year], *prey) for year, *prey in table.itertuples()]
        print_table(rows, ["Year", "Whales", *table.columns])
        measures = [
            (f"λ in the first {min(years - 1, 50)} years", found["growth"]),
            ("Mean group size", result.mean_group_size),
            ("Prey killed a whale a day", eaten),
        ]
        print_table([row for row in measures if math.isfinite(row[1])], digits=3)


def _experiment(args: argparse.Namespace, setup: Setup) -> None:

    design, changes = published_design(setup, args.experiment), dict(args.set)
    varied = {name for name, _ in design}
    for name in changes:
        if name in varied or ("encounter_multiple" in varied and "encounter_rate" in name):
            raise InputError(f"the {args.experiment} experiment varies {name}; it cannot be set")
    design = {setting: model.changed(**changes) for setting, model in design.items()}
    years = args.years or _SHORTER.get(args.experiment, MAX_YEARS)
    runs = args.replicates or _RUNS
    note(f"Settings: {len(design)}. Runs of each: {runs}. Years in a run: {years:,}.")
    with _progress(len(design) * runs * years) as progress:
        result = run_experiment(design, years, runs, args.seed, progress)
    if args.csv:
        print_csv(result.table, "%.6g")
        return
    events = event_responses(result)
    if args.json:
        tables = {"runs": result.table, "events": events}
        print_json({name: table.to_dict("records") for name, table in tables.items()})
        return
    means = result.means.reindex(columns=EXPERIMENTS[args.experiment].split()).reset_index()
    for table in [means] if args.experiment == "famine" else [means, events]:
        if len(table):
            print_table(table.itertuples(index=False), list(table), digits=3)


def _calibrate(args: argparse.Namespace, folder: DataFolder, setup: Setup) -> None:

    targets = files.read_targets(folder, setup)
    remake = files.demography_is_calibrated(folder)
    schedule = read_life_history(folder).schedule() if remake else None
    years, runs = args.years or calibration.YEARS, args.replicates or calibration.RUNS
    note("Calibrating. The number of runs that it needs is not known in advance.")
    with _progress(None) as progress:
        new = calibration.calibrate(
            setup, targets, schedule, seed=args.seed, years=years, runs=runs, progress=progress
        )
    changes = setup.changes_to(new)
    if args.save and (kept := files.save_calibration(folder, new, remake)):
        note(f"Saved. The files that were replaced are in {kept}.")
    elif len(changes):
        note("Saved." if args.save else "Nothing was written. Add --data DIR and --save.")
    if args.json:
        print_json({"changes": changes.to_dict("records")})
    elif args.csv:
        print_csv(changes)
    elif len(changes):
        rows = [(*row[:3], f"{row[3]:g}", f"{row[4]:g}") for row in changes.itertuples(index=False)]
        print_table(rows, list(changes))
    else:
        print("The calibration gives the values that the files already hold.")
