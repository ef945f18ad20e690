import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import lifetail as lt
from lifetail.cli import main
from lifetail.plot.interference import dependence, overlap

QUICK = ["--replicates", "60"]
STRESS, STRENGTH = [3.1, 4.2, 5.5, 4.8, 3.9], [5.2, 6.1, 7.4, 4.9, 6.6, 8.0]


def write(tmp_path, header, *columns):
    rows = [",".join(str(c[i]) if i < len(c) else "" for c in columns) for i in range(max(map(len, columns)))]
    (tmp_path / "data.csv").write_text("\n".join([header, *rows]))
    return str(tmp_path / "data.csv")


def test_output_says_which_probability_it_is(capsys):
    assert main(["stress", "--example", "shasta", "--s", "3", "--family", "gumbel", *QUICK]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "at least 3 of the 5 strengths exceed the stress, is 0.3003" in text
    assert "fewer than 3 of the 5 strengths exceed the stress, is 0.6997" in text


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Strength (MPa),Load (MPa)", []),
        ("yield strength,applied_stress", []),
        ("y,stress", []),
        ("a,b", ["--stress", "b", "--strength", "a"]),
    ],
)
def test_columns_are_found_by_name_and_may_differ_in_length(tmp_path, capsys, header, options):
    assert main(["stress", write(tmp_path, header, STRENGTH, STRESS), "--json", *QUICK, *options]) == 0
    record = json.loads(capsys.readouterr().out)
    fit = lt.fit_stress_strength(stress=STRESS, strength=STRENGTH)
    assert (record["reliability"], record["params"]) == (fit.reliability, fit.params)
    assert record["intervals"]["reliability"] == list(fit.interval(replicates=60, rng=0))


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("a,b", (STRESS, STRENGTH), "--stress and --strength"),
        ("stress,strength", (STRESS, [1, "x", 2, 3, 4]), "line 3"),
        ("stress,yield strength,tensile strength", (STRESS, STRENGTH, STRENGTH), "--strength"),
        ("stress,strength1,strength2", (STRESS, STRENGTH, STRESS), "all its strengths"),
    ],
)
def test_bad_files(tmp_path, capsys, header, columns, message):
    assert main(["stress", write(tmp_path, header, *columns)]) == 1
    assert message in capsys.readouterr().err


def test_report_has_both_plots(tmp_path):
    page = tmp_path / "page.html"
    assert main(["stress", "--example", "shafts", "--copula", "best", "--report", str(page), *QUICK]) == 0
    text = page.read_text(encoding="utf-8")
    assert "The pairs against the copula" in text
    assert "simulated" in text


@pytest.mark.parametrize(("stress", "scale"), [(lt.Normal(3, 0.5), "linear"), (lt.LogNormal(1, 2.9), "log")])
def test_overlap_draws_densities_of_unit_area(stress, scale):
    ax = overlap(stress=stress, strength=lt.Weibull(6, 5), s=2, k=3, ax=Figure().add_subplot())
    assert (ax.get_xscale(), len(ax.lines)) == (scale, 3)
    for x, y in (line.get_data() for line in ax.lines):
        area = np.diff(np.log10(x) if scale == "log" else x) @ (y[1:] + y[:-1]) / 2
        assert area == pytest.approx(1, abs=0.005)


def test_dependence_thins_many_pairs():
    copula = lt.copulas.Clayton(-0.4)
    ax = dependence(copula, *copula.rvs(30_000, rng=0).T, ax=Figure().add_subplot())
    assert len(ax.lines[-1].get_xdata()) == 2000
    with pytest.raises(lt.DataError, match="one strength for each stress"):
        dependence(lt.fit_stress_strength(stress=STRESS, strength=STRENGTH))
