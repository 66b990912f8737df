from dataclasses import replace

import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from rkw.errors import InputError
from rkw.ledger.sources.velez_espino_2013 import published_links
from rkw.matrix import RATES
from rkw.salmon import Key, screen, significant
from rkw.salmon.pairs import LABELS
from rkw.salmon.screening import abundance_screen, best_lags, require_fits
from tests.salmon.cases import salmon_with, steady, wavy

METHODS = ("report", "standard")


def test_beta_regressions_match_table_2_to_the_printed_digit(nrkw, salmon):
    rows = screen([nrkw], salmon, "report").query(
        "stock == 'FE' & vital_rate == 'female2_fecundity'"
    )
    assert rows["lag"].tolist() == ["0", "1", "2", "5YA"]
    assert rows["pseudo_r2"].round(3).tolist() == [0.098, 0.085, 0.091, 0.148]
    assert rows["p_value"].round(4).tolist() == [0.0166, 0.0091, 0.0045, 0.0015]
    assert set(rows["n"]) == {24} and set(rows["hypothesis"]) == {"2b"}


def test_fraser_early_has_the_links_that_were_published_and_no_others(srkw, nrkw, salmon):
    links = significant(screen([srkw, nrkw], salmon, "report", [Key("FE")]))
    assert set(zip(links["population"], links["vital_rate"], strict=True)) == {
        ("NRKW", "female2_fecundity")
    }


def test_every_rate_meets_every_series_and_lag(srkw, nrkw, salmon):
    table = screen([srkw, nrkw], salmon)
    assert len(table.drop_duplicates(LABELS)) == len(table) == 2 * 3 * (7 * 3 + 2 * 4)
    assert set(table["vital_rate"]) == set(RATES)
    assert set(table.query("lag == '2'")["vital_rate"]) == set(RATES[-2:])
    assert table["q_value"].tolist() == pytest.approx(
        multipletests(table["p_value"], method="fdr_bh")[1]
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1e6, 1e-6])
def test_rescaling_a_series_changes_no_p_value(srkw, salmon, method, factor):
    scaled = replace(salmon, held={key: series * factor for key, series in salmon.held.items()})
    before, after = screen([srkw], salmon, method), screen([srkw], scaled, method)
    assert after["p_value"].tolist() == pytest.approx(before["p_value"].tolist(), rel=1e-8)
    assert (after["slope"] * factor).tolist() == pytest.approx(before["slope"].tolist(), rel=1e-7)


def test_whales_at_risk_weight_only_the_standard_fit(folder, salmon):
    counted = folder.population("SRKW", census="registry")
    for method, same in (("report", True), ("standard", False)):
        slopes = [
            screen([p], salmon, method)["slope"] for p in (counted, replace(counted, at_risk=None))
        ]
        assert np.allclose(*slopes, atol=0) == same


def test_an_unknown_stock_is_screened_without_a_hypothesis(srkw):
    table = screen([srkw], salmon_with(Elwha=wavy(1), PS=wavy(2)))
    assert dict(zip(table["stock"], table["hypothesis"], strict=True)) == {"PS": "1a", "Elwha": ""}


def test_a_failed_fit_keeps_its_row_and_takes_no_part_in_the_q_values(srkw):
    alone = screen([srkw], salmon_with(PS=wavy(1)))
    table = screen([srkw], salmon_with(PS=wavy(1), OC=steady(5)))
    assert set(table.query("stock == 'OC'")["status"]) == {"the salmon series is constant"}
    assert table["q_value"].dropna().tolist() == alone["q_value"].tolist()


@pytest.mark.parametrize(
    ("series", "cause"), [(steady(5), "is constant"), (wavy(1).loc[:1990], "too few overlapping")]
)
def test_a_screen_without_one_fit_is_refused(srkw, series, cause):
    salmon = salmon_with(PS=series)
    with pytest.raises(InputError, match=f"PS terminal run .*{cause}"):
        require_fits(screen([srkw], salmon), [srkw], salmon)


def test_an_unknown_method_or_an_empty_folder_is_refused(srkw, salmon):
    with pytest.raises(InputError, match="unknown method 'best'"):
        screen([srkw], salmon, "best")
    with pytest.raises(InputError, match="no terminal run or ocean abundance"):
        screen([srkw], salmon_with(PS_h=steady(0.3)))


def test_the_best_lag_has_the_smallest_p_value(nrkw, salmon):
    links = significant(screen([nrkw], salmon, "report", [Key("FE")]))
    assert best_lags(links)["lag"].tolist() == ["5YA"]
    assert best_lags(links, cumulative_apart=True)["lag"].tolist() == ["2", "5YA"]


def test_whale_numbers_are_regressed_on_salmon(nrkw, salmon):
    row = abundance_screen([nrkw], salmon).query("stock == 'FE' & lag == '1'").iloc[0]
    whales, fish = nrkw.rates["abundance"].loc[:2010], salmon.series("FE").loc[1986:2009]
    assert row["slope"] == pytest.approx(np.polyfit(fish, whales, 1)[0])
    assert row["change_slope"] == pytest.approx(np.polyfit(fish[1:], np.diff(np.log(whales)), 1)[0])


def test_half_the_published_links_can_be_refitted_on_the_public_series(srkw, nrkw, public_salmon):
    published = published_links()
    report, standard = (published.merge(screen([srkw, nrkw], public_salmon, m)) for m in METHODS)
    assert (len(published), len(report), (report["slope"] > 0).sum()) == (91, 50, 49)
    assert (len(significant(report)), len(significant(standard))) == (42, 16)
