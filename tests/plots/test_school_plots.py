import matplotlib.pyplot as plt
import numpy as np
import pytest

from shoalstat.plots import schools as plots
from shoalstat.schools import Schools, Transects, envelope, find_clusters, scan_thresholds

POSITION = [0, 1, 10, 11, 12, 20, 21, 22, 24, 5]
SCHOOLS = Schools(POSITION, ["a"] * 9 + ["$b_$"], {"a": 30, "$b_$": 30})


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata().tolist()


def test_transects_with_no_ends_are_stacked_and_their_labels_stay_text():
    ax = plots.school_map(find_clusters(SCHOOLS, 2))
    ax.figure.canvas.draw()
    assert drawn(ax, "Solitary") == [[5, 1]]
    assert [text.get_text() for text in ax.get_yticklabels()] == ["a", "$b_$"]


def test_transects_with_ends_make_a_true_map():
    ax = plots.school_map(Schools([25], [0], Transects.between([[0, 0]], [[30, 40]])))
    assert (drawn(ax, "School"), ax.get_aspect()) == ([[15, 20]], 1)


def test_an_envelope_is_drawn_in_order_of_lag():
    result = envelope(SCHOOLS, lags=[2, 1], n=39, rng=1)
    g = result.observed.g
    assert drawn(plots.pair_correlation(result), "Schools") == [[1, g[1]], [2, g[0]]]


def test_gaps_are_drawn_as_cumulative_shares():
    assert drawn(plots.gap_distribution([3, 1]), "Schools") == [[1, 0.5], [3, 1]]


@pytest.mark.parametrize(
    ("tried", "given", "marked"), [([1, 2], None, [2]), ([9], 9, [9]), ([9], None, [])]
)
def test_the_criteria_mark_the_threshold_when_there_is_one(tried, given, marked):
    panel = plots.threshold_criteria(scan_thresholds(SCHOOLS, tried), given)[0]
    assert [np.mean(line.get_xdata()) for line in panel.lines[1:]] == marked
