"""`rkw status`."""

import argparse

from rkw.cli.output import note, print_json, print_table
from rkw.cli.record import chosen_record, forecast_keys, print_words
from rkw.findings import status as findings
from rkw.forecast import status


def run(args: argparse.Namespace) -> None:

    _, record = chosen_record(args)
    year = status(record, replicates=args.replicates, seed=args.seed)
    note(*year.notes)
    if args.out:
        from rkw.build.brief import write_brief

        note("Wrote " + " and ".join(map(str, write_brief(year, args.out, args.seed))))
    now, before = year.forecast, year.previous_forecast
    if args.json:
        print_json(
            {
                "population": record.name,
                "year": year.year,
                **year.totals,
                "expected": year.expected.to_dict("index"),
                "pods": year.pods.to_dict("index"),
                "forecast": now and forecast_keys(now),
                "previous_forecast": before and forecast_keys(before),
                "notes": year.notes,
            }
        )
        return
    print_words(findings.headline(year), findings.unusual(year), findings.within_forecast(year))
    print()
    for table in (findings.expected_table(year), findings.pod_table(year)):
        print_table(table.itertuples(index=False), list(table), digits=1)
    print_words(findings.breeders(year), findings.moved(now, before))
