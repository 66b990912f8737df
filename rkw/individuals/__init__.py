"""The whale-by-whale analysis of Ward et al. (2013).

Each year of each whale's life is a trial: it survives or not, and a female calves or not.
`fit_whales` fits logistic models to those trials, and `project` follows every living whale into
the future at chosen levels of Chinook salmon. Age is the year less the year of birth.

>>> from rkw.inputs import open_folder, read_whale_tallies
>>> tallies = read_whale_tallies(open_folder())["SRKW"]
>>> model = fit_whales(tallies, draws=1000)
>>> futures = project(model.rates, starting_whales(tallies, 2011), years=10, replicates=200)
>>> futures.pods, futures.whales().shape, int(futures.whales()[0, 0])
(('J', 'K', 'L'), (200, 11), 89)
"""

from rkw import _public
from rkw.individuals.capacity import carrying_capacity
from rkw.individuals.growth import fishing_cost, growth_draws, life_history
from rkw.individuals.logistic import Posterior
from rkw.individuals.model import WhaleModel, fit_whales
from rkw.individuals.outlook import (
    Goals,
    chances,
    expected_events,
    other_readings,
    risk_by_start,
    score_by_pod,
    shared_spread,
)
from rkw.individuals.prey import SalmonSwings
from rkw.individuals.projection import WhaleProjection, project
from rkw.individuals.rates import RateDraws
from rkw.individuals.selection import compare_crowding, compare_salmon, pod_effects
from rkw.individuals.starting import StartingWhales, starting_whales
from rkw.individuals.summaries import pod_summaries
from rkw.individuals.tallies import WhaleTallies

__all__ = _public(globals())
