"""`rkw life-table`: the age-structured model."""

import argparse
from dataclasses import replace

from rkw.cli.options import note_window, window_flags
from rkw.cli.output import note, print_csv, print_json, print_table
from rkw.errors import InputError
from rkw.inputs import open_folder
from rkw.inputs.life_table import read_life_history, read_tallied_schedule
from rkw.inputs.schedule_file import read_schedule
from rkw.inputs.tables.problems import Problem
from rkw.lifetable import Schedule, life_table, stable_population, sustainable_harvest

#: The JSON keys that are fields of `StablePopulation`, and how the table names them.
_MEASURES = {
    "life_expectancy_female": "Life expectancy of a female calf (years)",
    "life_expectancy_male": "Life expectancy of a male calf (years)",
    "net_reproductive_rate": "Calves of both sexes for each female calf",
    "daughters": "Daughters among them (R₀)",
    "generation_time": "Generation time (years)",
    "birth_rate": "Births a year for each whale",
    "death_rate": "Deaths a year for each whale",
    "share_female": "Share of females in the stable population",
}


def run(args: argparse.Namespace) -> None:

    if args.csv and args.json:
        raise InputError("choose --csv or --json, not both")
    schedule, source = _chosen_schedule(args)
    if args.female_share is not None:
        schedule = replace(schedule, female_share=args.female_share)
    if not args.csv:
        return _report(schedule, source, args.json)
    if args.csv == "schedule":
        note(f"The file does not hold the female share, {schedule.female_share:.6g}.")
    table = schedule.to_frame() if args.csv == "schedule" else life_table(schedule, args.csv)
    print_csv(table.reset_index())


def _chosen_schedule(args: argparse.Namespace) -> tuple[Schedule, str]:
    """The schedule that the flags name, and where it is from. Notes go to standard error."""

    given = window_flags(args)
    if args.schedule:
        if given:
            raise InputError(f"--schedule is a whole input, so --{given[0]} does not apply")
        warnings: list[Problem] = []
        share = 0.5 if args.female_share is None else args.female_share
        schedule = read_schedule(args.schedule, share, warnings, args.sheet)
        note(*warnings)
        return schedule, args.schedule.name
    if args.sheet is not None:
        raise InputError("--sheet needs --schedule FILE")
    folder, window = open_folder(args.data), [x for x in given if x not in ("data", "census")]
    if args.census == "report" and window:
        raise InputError(
            f"--{window[0]} needs the registry tallies: the rates table has no ages, and the "
            "published life table pools both populations over 1973-87"
        )
    if not window and args.census != "registry":
        return read_life_history(folder).schedule(), "life_table/, after Olesiuk et al. (1990)"
    tallied = read_tallied_schedule(folder, args.population, args.start, args.end)
    name = folder.population_name(args.population)
    note_window(folder, name, tallied.end, notes=tallied.notes)
    return tallied.schedule, f"{name} tallies by age, {tallied.start}-{tallied.end}"


def _report(schedule: Schedule, source: str, as_json: bool) -> None:

    stable, harvest = stable_population(schedule), sustainable_harvest(schedule).rate
    measures = {key: getattr(stable, key) for key in _MEASURES}
    if as_json:
        extra = {"sustainable_harvest": harvest, "female_share": schedule.female_share}
        return print_json({"source": source, "lambda": stable.growth_rate, **measures, **extra})
    rows = [(label, measures[key]) for key, label in _MEASURES.items()]
    print_table(
        [
            ("Schedule", source),
            ("Share of calves that are female (φ)", schedule.female_share),
            ("Growth rate (λ)", stable.growth_rate),
            *((label, f"{x:.1f}" if "years" in label else x) for label, x in rows),
            ("Sustainable harvest, of all ages", f"{harvest:.2%}"),
        ]
    )
    females, males = life_table(schedule, "female"), life_table(schedule, "male")
    shown = ["alive", "life_expectancy"]
    table = females[shown].join(males[shown].add_prefix("male_"), how="outer").map("{:.1f}".format)
    table["calves"] = (females["daughters"] / schedule.female_share).map("{:.3f}".format)
    table = table.replace("nan", "").fillna("").iloc[:: 5 if len(table) > 25 else 1]
    headers = ["Age", "Females alive", "Years left", "Males alive", "Years left", "Calves a year"]
    print_table(table.itertuples(), headers, digits=1)
