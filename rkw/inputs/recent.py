"""A population as its latest census shows it, whatever the window of a run."""

from contextlib import suppress

from rkw.errors import InputError
from rkw.inputs.folder import DataFolder
from rkw.inputs.window import DEFAULT_END, DEFAULT_START
from rkw.matrix.rates import MIN_YEARS
from rkw.population import Population

#: The length of the report's window: about one generation.
GENERATION = DEFAULT_END - DEFAULT_START + 1


def latest_years(folder: DataFolder, name: str | None = None, end: int | None = None) -> Population:
    """A population over its last 25 years, from the source that runs latest.

    An `end` after 2011 stands for the latest year. An earlier one is a window of the past, and
    does not limit the present.

    >>> from rkw.inputs import open_folder
    >>> latest_years(open_folder(), "NRKW").end
    2011
    """
    sources = folder.yearly_rates(name)
    limit = end if end and end > DEFAULT_END else max(x.index[-1] for x in sources.values())
    usable = {
        census: years
        for census, rates in reversed(sources.items())  # tallies win a tie: they count the living
        if len(years := rates.loc[:limit].index[-GENERATION:]) >= MIN_YEARS
    }
    if not usable:
        raise InputError(f"{folder.population_name(name)} has fewer than {MIN_YEARS} years of data")
    census, years = max(usable.items(), key=lambda item: item[1][-1])
    return folder.population(name, int(years[0]), int(years[-1]), census)


def moving_windows(folder: DataFolder, latest: Population) -> list[Population]:
    """The population over each window up to its `latest`, all from the same source.

    A window is 25 years long, or two thirds of a record that is too short to move one along.
    Windows in which some rate has no value are passed over.
    """
    first = int(folder.yearly_rates(latest.name)[latest.census].index[0])
    length = latest.end - first + 1
    span = GENERATION if length > GENERATION + 2 else max(MIN_YEARS, 2 * length // 3)
    windows = []
    for start in range(first, latest.end - span + 2):
        with suppress(InputError):
            windows.append(folder.population(latest.name, start, start + span - 1, latest.census))
    return windows or [latest]


def window_if_held(folder: DataFolder, like: Population, start: int, end: int) -> Population | None:
    """Other years from the same source as `like`, or None if they are too few to analyse."""
    with suppress(InputError):
        return folder.populations(start, end, like.census, like.name)[0]
    return None


def as_reported(folder: DataFolder, name: str) -> Population | None:
    """The population over the report's window, or None if its data then are too few."""
    with suppress(InputError):
        population = folder.populations(DEFAULT_START, DEFAULT_END, None, name)[0]
        return population if population.counts_year == DEFAULT_END else None
    return None
