"""The stand-ins have the design and the statistics that the chapter says they have."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import cKDTree

from shoalstat.papers.bouleau2004 import stand_in


@pytest.mark.parametrize("year", stand_in.YEARS)
def test_each_year_has_the_papers_design(year):
    survey = stand_in.survey(year)
    assert 200 <= len(survey.catch) <= 300
    assert 5000 <= len(survey.echo) <= 7000
    assert np.linalg.norm(np.diff(survey.track, axis=0), axis=1) == pytest.approx(1)
    assert len(np.unique(survey.track, axis=0)) == len(survey.track)
    assert cKDTree(survey.stations).query(survey.stations, 2)[0][:, 1].min() == 20


def test_the_stand_in_has_the_moments_of_its_true_model():
    scenario = replace(stand_in.YEARS[1998], cv=0.5)
    surveys = [stand_in.simulate(scenario, seed) for seed in range(25)]
    a, t = np.hstack([[survey.station_echo, survey.catch] for survey in surveys])
    model = stand_in.true_model(scenario)
    assert [a.mean(), t.mean()] == pytest.approx([63, 63 * scenario.alpha], rel=0.04)
    assert np.corrcoef(a, t)[0, 1] == pytest.approx(scenario.correlation, abs=0.04)
    assert [a.var(), t.var()] == pytest.approx([model.auxiliary.sill, model.primary.sill], rel=0.15)
    step = np.mean([np.mean(np.diff(survey.echo) ** 2) / 2 for survey in surveys])
    assert step == pytest.approx(model.auxiliary(1.0), rel=0.1)


def test_the_truth_on_the_track_follows_that_records_own_echo():
    scenario = replace(stand_in.YEARS[1998], correlation=1.0)
    track = stand_in.survey(1998).track
    survey = stand_in.simulate(scenario, 1, further=track[:5])
    assert survey.truth == pytest.approx(scenario.alpha * survey.echo[:5])
