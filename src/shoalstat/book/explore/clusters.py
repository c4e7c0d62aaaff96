"""The threshold distance, against the clusters of schools that it finds."""

import numpy as np

from shoalstat.book.explore.explorer import Explorer, Frame, Slider, explore
from shoalstat.book.explore.panel import BLUE, GREY, INK, ORANGE, Panel
from shoalstat.schools import Schools, find_clusters, scan_thresholds

THRESHOLDS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6, 7, 8)


def threshold_explorer(schools: Schools) -> Explorer:
    """Cluster simulated schools, whose true clusters are known, at each threshold."""
    assert schools.parent is not None
    true_count = int(np.sum(np.bincount(schools.parent) > 1))
    scan, lengths = scan_thresholds(schools, THRESHOLDS), schools.transects.length
    rows, most = np.arange(len(lengths)), 1.05 * max(scan.clusters.max(), scan.solitary.max())
    track = Panel(
        "Schools and clusters",
        "A row for each transect, with its schools as ticks and its clusters as bars",
        (-1, lengths.max() + 1),
        (-0.8, len(rows) - 0.3),
        "Distance along the transect (nmi)",
        "Transect",
        height=240,
    )
    counts = Panel(
        "Counts at every threshold",
        "The numbers of clusters and of solitary schools, against the threshold",
        (0, THRESHOLDS[-1]),
        (0, most),
        "Threshold (nmi)",
        "Number",
        height=240,
    )
    at = np.column_stack([schools.position, schools.transect])

    def draw(threshold: float) -> Frame:
        found = find_clusters(schools, threshold)
        first, last = at[found.first], at[found.first + found.size - 1]
        alone, below = at[found.label < 0], np.array([0, 0.3])
        readout = (
            f"There are {len(found)} clusters, against a true {true_count}, and the number of "
            f"solitary schools is {found.solitary}. The average cluster is "
            f"{found.mean_length:.2f} nmi long and has {found.mean_size:.1f} schools."
        )
        marks = [
            track.strokes(first - below, last - below, BLUE, 3.5)
            + track.dots(alone[:, 0], alone[:, 1] - 0.3, 1.7, ORANGE, hollow=True),
            counts.line([threshold] * 2, [0, most], INK, 1)
            + counts.dots(threshold, len(found), 4, BLUE)
            + counts.dots(threshold, found.solitary, 4, ORANGE, hollow=True),
        ]
        return Frame(readout, marks)

    starts, right = np.column_stack([0 * rows, rows]), 0.97 * THRESHOLDS[-1]
    panels = {
        track: track.strokes(starts, np.column_stack([lengths, rows]), GREY, 0.5)
        + track.strokes(at, at + np.array([0, 0.3]), INK, 0.5),
        counts: counts.line(counts.xlim, [true_count] * 2, GREY, 1, dashed=True)
        + counts.line(scan.threshold, scan.clusters, BLUE)
        + counts.line(scan.threshold, scan.solitary, ORANGE, 1)
        + counts.note(right, 0.9 * most, "Clusters (thick)", BLUE, "end")
        + counts.note(right, 0.8 * most, "Solitary schools (thin)", ORANGE, "end")
        + counts.note(right, 0.7 * most, "True clusters (dashed)", GREY, "end"),
    }
    caption = (
        "Synthetic survey. Each tick is a school, each blue bar a cluster, and each orange ring a "
        "solitary school. The slider's steps are finer at short thresholds."
    )
    return explore(caption, [Slider("Threshold", THRESHOLDS, "{:g} nmi", start=0.6)], panels, draw)
