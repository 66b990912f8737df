"""The explorer's markup. book/_static/explorer.js brings it to life."""

import json

import pandas as pd

from rkw.publish.page import show
from rkw.publish.prose import num, signed
from rkw.viability.grid import BANDS, SLIDER_RATES, YEARS

_TITLES = {
    "harvest": "Ocean harvest of Chinook",
    "fecundity": "Fecundity",
    "female_survival": "Survival of breeding females",
    "calf_survival": "Calf survival",
}


def _words(slider: str, value: float) -> str:
    if slider == "harvest":
        return {0.0: "closed", 1.0: "as it was"}.get(value, f"{num(100 * value)}% of what it was")
    return f"{signed(100 * value, int(100 * value % 1 != 0))}%" if value else "as it was"


def explorer(grid: pd.DataFrame, threshold: int, first_year: int, colour: str) -> None:
    """Show sliders over the rows of `rkw.viability.grid.slider_grid`, on the website only."""
    sliders = {name: grid[name].unique().tolist() for name in _TITLES if name in grid}
    data = {
        "sliders": [
            {
                "name": name,
                "title": _TITLES[name],
                "labels": [_words(name, round(value, 6)) for value in values],
                "usual": values.index(0 if name in SLIDER_RATES else 1),
            }
            for name, values in sliders.items()
        ],
        "years": [int(first_year) + year for year in YEARS],
        "threshold": int(threshold),
        "colour": colour,
        **{
            name: grid[name].round(4).tolist() for name in grid if "ext" in name or name == "lambda"
        },
        **{b: grid[[f"{b}_{y}" for y in YEARS]].round().astype(int).values.tolist() for b in BANDS},
    }
    markup = (
        '<div class="web-only" id="rkw-explorer"><noscript>The sliders need JavaScript.</noscript>'
        f'<script type="application/json">{json.dumps(data, separators=(",", ":"))}</script></div>'
    )
    show(f"```{{raw}} html\n{markup}\n```", {}, {"text/plain": "The sliders are on the website."})
