import numpy as np
import pandas as pd
import pytest

from shoalstat.abundance import Estimate, arithmetic_mean
from shoalstat.papers.ices1991.scores import score


def rows(estimates, truth):
    return pd.DataFrame([estimate.to_dict() | {"truth": truth} for estimate in estimates])


def test_an_exact_interval_scores_95_per_cent():
    samples = np.random.default_rng(1).normal(10, 1, (2000, 25))
    scores = score(rows([arithmetic_mean(z, 1.0) for z in samples], 10)).iloc[0]
    assert scores["coverage"] == pytest.approx(0.95, abs=0.015)
    assert scores["too low"] == pytest.approx(0.025, abs=0.01)
    assert scores[["rmse", "claimed cv"]].tolist() == pytest.approx([0.02, 0.02], rel=0.05)
    assert abs(scores["bias"]) < 3 * scores["bias error"]


def test_a_missing_estimate_or_interval_is_not_scored_as_a_miss():
    estimates = [Estimate("a", total=10, variance=1), Estimate("a"), Estimate("b", total=10)]
    scores = score(rows(estimates, 10))
    assert scores.loc["a", ["fields", "coverage"]].tolist() == [1, 1]
    assert np.isnan(scores.loc["b", "coverage"])
