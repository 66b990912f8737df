"""Our values for Vélez-Espino et al. (2014): demography, perturbation and viability."""

import math
from dataclasses import replace

import numpy as np

from rkw import matrix
from rkw.ledger.entries import Context, Ours, proportion_error
from rkw.matrix import best_parameters, interval, maximised
from rkw.matrix.lifecycle import FECUNDITY
from rkw.population import Population
from rkw.viability import Projection, assess
from rkw.viability.experiments import shifted_periods

THEIR_REPLICATES, THEIR_DRAWS = 10_000, 5_000
RATE_ROUNDING, SHARE_ROUNDING = 0.00005, 0.005  # Appendix B has four decimals, and φ two
CALF, YOUNG, OLD, MOTHERS = "calf_survival", *FECUNDITY, "female1_survival"


def _perturbations(p: Population) -> dict[str, np.ndarray]:
    """The end points of Figure 13: rates at their best for SRKW, and cut for NRKW."""
    now = p.parameters
    if p.name == "SRKW":
        best = best_parameters(p.rates, p.female_share)
        ends = {rate: maximised(now, rate, best) for rate in (CALF, OLD, YOUNG)}
        return ends | {"both": matrix.perturbed(now, [CALF, OLD], 0.37)}
    cuts = {
        CALF: (CALF, -0.37),
        OLD: (OLD, -1),
        MOTHERS: (MOTHERS, -1),
        "both": ([CALF, OLD], -0.37),
    }
    return {name: matrix.perturbed(now, *cut) for name, cut in cuts.items()}


def _exact(p: Population) -> dict[str, float]:
    """The values that need no random numbers."""
    values: dict[str, float] = {}
    for rate, row in matrix.describe_rates(p.rates).iterrows():
        values |= {
            f"{rate}.mean": row["mean"],
            f"{rate}.sd": row["sd"],
            f"{rate}.cv": 100 * row["cv"],
        }
    lives = matrix.life_expectancy(matrix.split_matrix(p.parameters)[0])
    best = best_parameters(p.rates, p.female_share)
    values |= {
        "lambda": matrix.tuljapurkar_growth(p.period_parameters),
        "damping_time": matrix.analyse(p.matrix).damping_time(),
        "calf_life": lives[0],
        "juvenile_life": lives[1],
        "lowest_calf_survival": p.rates[CALF].min(),
    }
    for name, mean in _perturbations(p).items():
        values[f"{name}.lambda"] = matrix.tuljapurkar_growth(shifted_periods(p, mean))
    for rate, now, most in zip(matrix.PARAMETERS, p.parameters, best, strict=True):
        values[f"{rate}.room"] = 100 * (most / now - 1)
    for name, rates in {MOTHERS: [MOTHERS], CALF: [CALF], "both": [CALF, OLD]}.items():
        change = matrix.change_for_target(p.parameters, rates, 1)
        values[f"{name}.halt"] = math.nan if change is None else -100 * change
    return values


def _with_slack(p: Population) -> dict[str, Ours]:
    """`_exact`, with how far the rounding of the printed rates and of φ moves each value."""
    lower = p.rates.assign(**(p.rates[list(matrix.RATES)] - RATE_ROUNDING).clip(lower=0))
    moved = replace(p, rates=lower), replace(p, female_share=p.female_share + SHARE_ROUNDING)
    values, others = _exact(p), [_exact(other) for other in moved]
    return {
        key: Ours(value, slack=sum(abs(other[key] - value) for other in others))
        for key, value in values.items()
    }


def _mean(value: float, sd: float, ours: int, theirs: int, slack: float = 0) -> Ours:
    return Ours(value, sd * math.sqrt(1 / ours + 1 / theirs), slack)


def _share(share: float, run: Projection, scale: int = 1) -> Ours:
    return Ours(scale * share, scale * proportion_error(share, run.replicates, THEIR_REPLICATES))


def _median_time(run: Projection) -> Ours:
    """The year in which the risk reaches 0.5, with the error of that risk over its slope."""
    curve, year = run.fallen[run.threshold], run.years_to_risk(0.5)
    if year is None:
        return Ours(math.inf, note="The risk stays below 0.5 in this run.")
    slope = np.gradient(curve)[max(year - 5, 0) : year + 5].mean()
    return Ours(year, _share(0.5, run).error / slope)


def _simulated(p: Population, context: Context) -> dict[str, Ours]:
    size, seed = context.size(THEIR_DRAWS, 1_000), context.seed
    drawn = matrix.rate_elasticities(matrix.random_parameters(p.rates, p.female_share, size, seed))
    values = {
        f"{rate}.elasticity": _mean(column.mean(), column.std(), size, THEIR_DRAWS)
        for rate, column in zip(matrix.PARAMETERS, drawn.T, strict=True)
    }
    resampled = matrix.bootstrap_growth(p.rates, p.female_share, size, seed)
    for name, bound in zip(("low", "high"), interval(resampled), strict=True):
        # The standard error of a 2.5% quantile of a normal sample is 2.67 times that of its mean.
        values[f"lambda_{name}"] = _mean(bound, 2.67 * resampled.std(), size, THEIR_DRAWS)

    run: dict = {"replicates": context.replicates, "seed": seed}
    smooth = assess(p, draws="none", years=200, **run)
    wider = assess(replace(p, female_share=p.female_share + SHARE_ROUNDING), draws="none", **run)
    for year in (10, 20, 25, 30, 35):
        slack = abs(wider.mean[year] - smooth.mean[year])
        values[f"size_{year}"] = _mean(
            smooth.mean[year], smooth.sd[year], smooth.replicates, THEIR_DRAWS, slack
        )
    values["smooth_median_time"] = _median_time(smooth)
    for goal in p.recovery_targets:
        values[f"reach_{goal.whales}"] = _share(smooth.recovery(goal.whales, goal.years)[0], smooth)

    for draws in ("binomial", "poisson"):
        result = assess(p, draws=draws, **run)
        values |= {
            f"{draws}.extinction": _share(result.extinction.value, result, 100),
            f"{draws}.quasi_extinction": _share(result.quasi_extinction.value, result),
            f"{draws}.quasi_extinction_30": _share(result.fallen[result.threshold][30], result),
            f"{draws}.median_time": _median_time(result),
            f"{draws}.minimum": _mean(
                result.minima.mean(), result.minima.std(), result.replicates, THEIR_REPLICATES
            ),
        }
    for name, mean in _perturbations(p).items():
        result = assess(p, draws="poisson", mean=mean, periods=shifted_periods(p, mean), **run)
        values[f"{name}.extinction"] = _share(result.extinction.value, result, 100)
    return values


def results(context: Context) -> dict[str, Ours | None]:
    south, north = (context.bundled.population(n, 1987, 2011, "report") for n in ("SRKW", "NRKW"))
    values: dict[str, Ours | None] = {}
    for p in (south, north):
        own: dict[str, Ours | None] = {**_with_slack(p), **_simulated(p, context)}
        for stage in ("juvenile", "female3"):  # the counts were reconstructed from these shares
            share = p.stage_counts[matrix.STAGES.index(stage)] / p.stage_counts.sum()
            own[f"{stage}.share"] = Ours(100 * share, independent=False)
        own["realised_growth"] = None
        values |= {f"{p.name}.{key}": value for key, value in own.items()}
    for rate, row in matrix.compare_rates(south.rates, north.rates, shuffles=1).iterrows():
        values[f"{rate}.correlation"] = Ours(row["correlation"])
        values[f"{rate}.ks_p"] = Ours(row["ks_p"])
    return values
