"""A data folder, and the populations that it describes."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from rkw.bundle import DEFAULT_DATA
from rkw.errors import InputError
from rkw.inputs import files, settings
from rkw.inputs.census import rates_table, stage_tallies, starting
from rkw.inputs.census.registry import Registry, read_registries
from rkw.inputs.census.stand_ins import with_stand_ins
from rkw.inputs.census.window import SOURCES, check_window, choose_window
from rkw.inputs.saving import finish_saving
from rkw.inputs.tables.names import rows_of, spellings
from rkw.inputs.tables.table import Column, empty_table
from rkw.matrix.lifecycle import STAGES, projection_matrix
from rkw.matrix.rates import mean_parameters, periods
from rkw.population import Census, Population, RecoveryTarget

#: What stands in for a female share that a population lacks. Each use leaves a note.
EVEN_SHARE = 0.5
_FEW_MOTHERLESS = 0.05


class DataFolder:
    """The files that an analysis reads. `open_folder` makes one. Each file is read once.

    Parameters
    ----------
    path
        The folder.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._yearly: dict[str, dict[Census, pd.DataFrame]] = {}

    def __repr__(self) -> str:
        return f"DataFolder({self.path.name!r})"

    def own_file(self, name: str) -> Path | None:
        """The folder's file of this name, if it has one. A table may also be TSV or xlsx.

        Parameters
        ----------
        name
            A path within the folder, such as ``salmon.csv``.
        """
        return files.find_file(self.path, name)

    def file(self, name: str) -> Path:
        """The folder's own file of this name, or else the bundled one.

        Parameters
        ----------
        name
            A path within the folder, such as ``salmon.csv``.
        """
        return self.own_file(name) or DEFAULT_DATA / name

    def _own_table(
        self, name: str, read: Callable[[Path], pd.DataFrame], columns: Sequence[Column]
    ) -> pd.DataFrame:
        path = self.own_file(name)
        return read(path) if path else empty_table(columns)

    @cached_property
    def _rates(self) -> pd.DataFrame:
        return self._own_table(files.RATES_TABLE, rates_table.read_rates, rates_table.COLUMNS)

    @cached_property
    def _tallies(self) -> pd.DataFrame:
        read = stage_tallies.read_stage_tallies
        return self._own_table(files.STAGE_TALLIES, read, stage_tallies.COLUMNS)

    @cached_property
    def _registries(self) -> list[Registry]:
        path = self.own_file(files.REGISTRY)
        return read_registries(path) if path else []

    @cached_property
    def _settings(self) -> pd.DataFrame:
        return settings.read_settings(self.file(files.POPULATIONS))

    @cached_property
    def _targets(self) -> pd.DataFrame:
        return settings.read_targets(self.file(files.RECOVERY_TARGETS))

    @cached_property
    def _counts(self) -> pd.DataFrame:
        return settings.read_stage_counts(self.file(files.STAGE_COUNTS))

    @cached_property
    def population_names(self) -> tuple[str, ...]:
        """The populations that have rates or tallies, in the order of `populations.csv`."""
        held = spellings([*self._rates["population"], *self._tallies["population"]])
        ordered = spellings([*self._settings["population"], *held.values()])
        return tuple(name for folded, name in ordered.items() if folded in held)

    def population_name(self, name: str | None = None) -> str:
        """The folder's spelling of a population's name.

        Parameters
        ----------
        name
            The population, in any letter case; the folder's first by default.
        """
        known = spellings(self.population_names)
        if not known:
            raise InputError(f"{self.path} holds no rates or tallies for any population")
        if name is None:
            return self.population_names[0]
        if (folded := " ".join(name.split()).casefold()) not in known:
            raise InputError(f"unknown population {name!r}; there is {', '.join(known.values())}")
        return known[folded]

    def stage_tallies(self, name: str | None = None) -> pd.DataFrame:
        """A population's rows of `stage_tallies.csv`, for all its years. There may be none.

        Parameters
        ----------
        name
            The population; the folder's first by default.
        """
        rows = rows_of(self._tallies, self.population_name(name))
        return rows.sort_values("year", kind="stable").reset_index(drop=True)

    def registry(self, name: str | None = None) -> Registry | None:
        """The registry that `rkw update` kept for a population. The bundled data hold none.

        Parameters
        ----------
        name
            The population; the folder's first by default.
        """
        name, years = self.population_name(name), self.stage_tallies(name)["year"]
        for registry in self._registries:
            if registry.population.casefold() == name.casefold() and len(years):
                named = dataclasses.replace(registry, population=name)
                return named.between(int(years.min()), int(years.max()))
        return None

    def first_census(self, name: str) -> int | None:
        """The year in which a population's tallies begin, else its `first_census` setting.

        Parameters
        ----------
        name
            The population, which the folder need not hold yet.
        """
        years = rows_of(self._tallies, name)["year"]
        year = years.min() if len(years) else self._setting(name, "first_census")
        return None if year is None else int(year)

    def title(self, name: str | None = None) -> str:
        """A population's plural for prose, such as ``Southern Residents``.

        Parameters
        ----------
        name
            The population, which the folder need not hold; its first by default.
        """
        if name is None or name.casefold() in spellings(self.population_names):
            name = self.population_name(name)
        return self._setting(name, "title") or (name if name.endswith("s") else f"{name} whales")

    def quasi_extinction(self, name: str | None = None) -> tuple[int, str | None]:
        """The number of whales at or below which a population is quasi-extinct.

        Parameters
        ----------
        name
            The population; the folder's first by default.

        Returns
        -------
        The threshold in `populations.csv`, and None. If none is set: a third of the population's
        highest yearly count, and a sentence that says so.
        """
        name = self.population_name(name)
        if (threshold := self._setting(name, "quasi_extinction")) is not None:
            return int(threshold), None
        counts = [rates["abundance"].max() for rates in self.yearly_rates(name).values()]
        counts.append(rows_of(self._counts, name)[list(STAGES)].sum(axis="columns").max())
        highest = pd.Series(counts, dtype=float).max()
        basis = "its highest count"
        if pd.isna(highest):
            highest, basis = starting.NOMINAL_WHALES, f"a nominal {starting.NOMINAL_WHALES}"
        threshold = round(highest / 3)
        return threshold, (
            f"No quasi-extinction threshold is set for {name}, so {threshold} whales, a third of "
            f"{basis}, is a stand-in. Set quasi_extinction in {files.POPULATIONS}."
        )

    def recovery_targets(self, name: str | None = None) -> tuple[RecoveryTarget, ...]:
        """A population's rows of `recovery_targets.csv`. There may be none.

        Parameters
        ----------
        name
            The population; the folder's first by default.
        """
        rows = rows_of(self._targets, self.population_name(name))[["name", "whales", "years"]]
        return tuple(RecoveryTarget(*row) for row in rows.itertuples(index=False))

    def recovery_growth(self, name: str | None = None) -> float | None:
        """The λ that a population's recovery plan asks for, or None if none is set.

        Parameters
        ----------
        name
            The population; the folder's first by default.
        """
        return self._setting(self.population_name(name), "recovery_growth")

    def yearly_rates(self, name: str | None = None) -> dict[Census, pd.DataFrame]:
        """A population's rates and abundance for all its years, from each source that it has.

        Parameters
        ----------
        name
            The population; the folder's first by default.
        """
        name = self.population_name(name)
        if name not in self._yearly:
            self._yearly[name] = {
                "report": rates_table.by_year(rows_of(self._rates, name)),
                "registry": stage_tallies.tallied_rates(self.stage_tallies(name)),
            }
        return {census: rates.copy() for census, rates in self._yearly[name].items() if len(rates)}

    def population(
        self,
        name: str | None = None,
        start: int | None = None,
        end: int | None = None,
        census: Census | None = None,
    ) -> Population:
        """One population over a window of years, 1987-2011 by default.

        Its rates come from one source: `census` if given, else the rates table if it covers the
        window, else the source with more years in it. Whatever had to stand in for missing
        years, rates, counts or settings is named in the population's `notes`.

        Parameters
        ----------
        name
            The population; the folder's first by default.
        start, end
            The first and last year of the window.
        census
            ``report`` for the rates table, or ``registry`` for the tallies.
        """
        check_window(start, end, census)
        name = self.population_name(name)
        sources = {c: x for c, x in self.yearly_rates(name).items() if census in (None, c)}
        if not sources:
            where = f" in the {SOURCES[census]}" if census else ""
            raise InputError(f"{name} has no data{where}")
        held = {c: range(x.index[0], x.index[-1] + 1) for c, x in sources.items()}
        window = choose_window(name, held, start, end)
        rates = sources[window.census].loc[window.years[0] : window.years[-1]]
        tallies = self.stage_tallies(name)
        tallies = tallies[tallies["year"].isin(window.years)]
        notes, tallied = list(window.notes), window.census == "registry"
        if tallied:
            rates = stage_tallies.as_of_last_year(rates)
            if (motherless := stage_tallies.motherless_share(tallies)) > _FEW_MOTHERLESS:
                notes.append(
                    f"In {name}, {motherless:.0%} of the calves have no known mother in a breeding "
                    "stage, so fecundity and λ are understated."
                )
        rates, stand_ins, borrowed = with_stand_ins(name, rates)
        if borrowed and tallied:
            rates = stage_tallies.as_of_last_year(rates)
        notes += borrowed

        share = self._female_share(name, window.census, tallies, notes)
        try:
            parameters = mean_parameters(rates, share)
        except InputError as error:
            raise InputError(f"{name} has {error}") from None
        abundance, counts = rates["abundance"], rows_of(self._counts, name)
        if tallied:
            first = starting.tallied_start(tallies, window.years[-1])
        else:
            own = bool(self.own_file(files.STAGE_COUNTS))
            first = starting.table_start(name, abundance, counts, tallies, own)
        first = first or starting.proxy_start(
            name, abundance, counts, projection_matrix(parameters)
        )
        threshold, assumed = self.quasi_extinction(name)
        notes += [assumed] if assumed else []
        if first.counts.sum() <= threshold:
            notes.append(
                f"{name} starts at or below its quasi-extinction threshold of {threshold:g}."
            )
        return Population(
            name=name,
            title=self.title(name),
            census=window.census,
            rates=rates,
            female_share=share,
            stage_counts=first.counts,
            counts_year=first.year,
            counts_origin=first.origin,
            quasi_extinction=threshold,
            recovery_targets=self.recovery_targets(name),
            recovery_growth=self.recovery_growth(name),
            at_risk=stage_tallies.whales_at_risk(tallies) if tallied else None,
            notes=(*notes, *first.notes),
            stand_ins=stand_ins,
        )

    def populations(
        self,
        start: int | None = None,
        end: int | None = None,
        census: Census | None = None,
        only: str | None = None,
        *,
        brief: bool = False,
    ) -> list[Population]:
        """Every population with enough years in the window for the whole book, or `only` one.

        The first population's `notes` say which were left out, and why.

        Parameters
        ----------
        start, end, census
            As for `population`.
        only
            The name of the one population that is wanted.
        brief
            If none has enough years, take one whose whole record is in the window.
        """
        check_window(start, end, census)
        first = self.population_name(only)
        _ = self._targets, self._counts  # a faulty file is an error, not a reason to leave one out
        found, whole, reasons = [], [], {}
        for name in [first] if only else self.population_names:
            try:
                population = self.population(name, start, end, census)
                if len(population.rates) == max(map(len, self.yearly_rates(name).values())):
                    whole.append(population)
                periods(population.start, population.end)
                found.append(population)
            except InputError as error:
                why = str(error)
                reasons[name] = why if why.startswith(name) else f"for {name}, {why}"
        if brief and whole and not found:
            found = whole[:1]
            del reasons[whole[0].name]
        if not found:
            raise InputError("\n  ".join(reasons.values()))
        notes = [f"{name} is left out, because {reason}." for name, reason in reasons.items()]
        return [dataclasses.replace(found[0], notes=(*found[0].notes, *notes)), *found[1:]]

    def _setting(self, name: str, column: str) -> Any:
        return next(iter(rows_of(self._settings, name)[column].dropna().tolist()), None)

    def _female_share(
        self, name: str, census: Census, tallies: pd.DataFrame, notes: list[str]
    ) -> float:
        """Tallies give their own share. The rates table has none, so it takes the setting."""
        chosen = self._setting(name, "female_share")
        tallied = stage_tallies.tallied_female_share(tallies)
        if census == "registry" and tallied:
            return tallied
        share = float(chosen or tallied or EVEN_SHARE)
        if census == "registry":
            notes.append(
                f"No female of {name} reached census age 10 in the window, so a female share of "
                f"{share:.2f} is assumed."
            )
        elif not chosen:
            source = "is taken from its registry tallies" if tallied else "is assumed"
            notes.append(f"No female share is set for {name}, so {share:.2f} {source}.")
        return share


def open_folder(path: Path | str | None = None) -> DataFolder:
    """Open a data folder, or the bundled one. It needs only `vital_rates.csv` or tallies.

    Parameters
    ----------
    path
        The folder; the bundled one by default.

    Examples
    --------
    >>> southern = open_folder().population("SRKW")
    >>> southern.title, southern.start, southern.end, int(southern.stage_counts.sum())
    ('Southern Residents', 1987, 2011, 88)
    """
    folder = DEFAULT_DATA if path is None else Path(path).expanduser()
    if not folder.is_dir():
        fault = "is a file, not a data folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {fault}; `rkw init DIR` makes a data folder")
    finish_saving(folder)
    files.check_format(folder)
    if not files.holds_whales(folder):
        raise InputError(
            f"{folder} is not a data folder: it has no {files.RATES_TABLE} or "
            f"{files.STAGE_TALLIES}; `rkw init` or `rkw update` makes one"
        )
    return DataFolder(folder.resolve())
