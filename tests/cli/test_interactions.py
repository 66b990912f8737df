import io

import pandas as pd
import pytest

from tests.salmon.cases import folder_with, public_folder, salmon_with, steady, wavy

COLUMNS = "population,vital_rate,stock,measure,lag,slope,pseudo_r2,p_value,q_value,n"


def table(outcome):
    assert outcome.status == 0, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


def test_every_fit_of_both_populations_is_printed_by_the_standard_method(rkw):
    default = rkw("interactions")
    assert default.out.startswith(COLUMNS)
    assert table(default)["population"].value_counts().to_dict() == {"SRKW": 87, "NRKW": 87}
    assert default.out == rkw("interactions", "--method", "standard").out


def test_report_gives_the_published_p_values(rkw):
    flags = ("--method", "report", "--population", "nrkw", "--stock", "fe", "--json")
    links = rkw("interactions", *flags).json["links"]
    p_values = [round(x["p_value"], 4) for x in links if x["vital_rate"] == "female2_fecundity"]
    assert p_values == [0.0166, 0.0091, 0.0045, 0.0015]


def test_a_failed_fit_is_printed_and_noted(rkw, tmp_path):
    data = folder_with(tmp_path, salmon_with(PS=wavy(1), OC=steady(5)))
    outcome = rkw("interactions", "--data", data)
    assert table(outcome).query("stock == 'OC'")["p_value"].isna().sum() == 58
    assert "for OC: the salmon series is constant" in outcome.err


def test_a_stock_name_cannot_run_as_a_formula(rkw, tmp_path):
    data = folder_with(tmp_path, salmon_with(**{"=SUM(A1)": wavy(1)}))
    assert set(table(rkw("interactions", "--data", data))["stock"]) == {"'=SUM(A1)"}


def test_the_public_series_give_the_full_screen(rkw, tmp_path, public):
    flags = ("interactions", "--data", public_folder(tmp_path, public))
    full = table(rkw(*flags))
    assert full["stock"].nunique() == 17 and set(full["status"]) == {"ok"}
    assert set(full["hypothesis"].dropna()) == {"1a", "1b", "2a", "2b"}
    assert table(rkw(*flags, "--species", "Chum"))["stock"].nunique() == 6
    assert set(table(rkw(*flags, "--printed"))["origin"]) == {"printed"}
    assert "is a proxy" in rkw(*flags, "--ocean-proxy").err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--stock", "Yukon"), "unknown stock"),
        (("--stock", "PS"), "no PS terminal run"),
        (("--species", "chum"), "no Chum terminal run or ocean abundance"),
        (("--start", 2012, "--end", 2025), "too few overlapping years"),
    ],
)
def test_bad_input_names_its_cause(rkw, flags, cause):
    outcome = rkw("interactions", *flags)
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err
