"""The ledger's rows for the ICES workshop report."""

import re
from collections.abc import Iterator

from shoalstat.ledger import Claim, given, needs_data, stand_in
from shoalstat.papers.ices1991 import appendix_checks, experiments, table_checks
from shoalstat.papers.ices1991.printed import NUMBERS, value

_RIDGE = (
    "The field is not printed: the ridge's width and patchiness are ours, and the variograms are "
    "fitted by fixed rules."
)
_RIDGE_METHODS = {
    "A": "arithmetic mean",
    "S": "spline",
    "G1": "block kriging",
    "G2": "point kriging",
    "systematic": "systematic trend",
}
_ICELAND = (
    "Stand-ins have the printed mean, variance and range, but no single lump of fish. The track's "
    "shape is ours."
)

# The numbers that get no verdict, as a note for each pattern of ids. The first match counts.
_INPUTS = {
    r"set\d\.A\.density": "Calibrates the stand-in's mean.",
    r"set\d\.root": "Sets the shape of the stand-in's distribution.",
    r"set\d\.\w+\.area|iceland\.area-.*": "An area that the analyst chose.",
    r"simulated\.density|gam\.(shallow|deep)": "Calibrates the stand-in.",
    r"(herring|pollock|iceland\d?)\.(mean|variance|sill|range|slope|nugget)": (
        "A printed statistic or model, on which the recomputation and the stand-ins rest."
    ),
    r"\w+\.(n|n-1|mile-n|track|spacing|resolution|latitude|deepest|side|transects|additive"
    r"|multiplicative|integration.*|averaging|averaged-\d)": "Describes the data.",
    r"set\d\.(stratum-.*|degree)|glm\.cell|gam\.(span.*|grid)": "A setting of the analysis.",
}
_NEED_DATA = {
    r"(strata|classical)\..*": "General experience, from no stated data.",
    r"set[1-5]\..*": "No variance or variogram of these samples is printed, to build stand-ins on.",
    r"set6\.G[12]\.total": "A sum of the raw densities, with no stated unit.",
    r"set1[45]\.G2\.density": "Preliminary, from an unstated search distance.",
    r"iceland\.cv-median": "The rectangle's length is not printed.",
    r"iceland\.cv-unfolded-low": "Only one of the three surveys' models is printed.",
    r"set[789]\..*|glm\..*|iceland3\.kriged|gam\.herring-depth|herring\.left-out": (
        "Depends on where the fish lay, which the report does not print."
    ),
}


def _iceland() -> Iterator[Claim]:
    tracks = experiments.iceland_tracks()
    for name in ("swept", "extended"):
        note = "The first survey's printed model. Only the shapes of field and zigzag are drawn."
        yield stand_in(NUMBERS[f"iceland.cv-{name}"], 100 * tracks[name], note=note)
    for k in (1, 2, 3):
        draws = experiments.iceland_statistics(k)
        for name in ("largest", "mile-variation"):
            if (key := f"iceland{k}.{name}") in NUMBERS:
                yield stand_in(NUMBERS[key], draws[name], note=_ICELAND)
        for method in draws.columns.intersection(["L", "G1", "G2"]):
            yield stand_in(NUMBERS[f"set{6 + k}.{method}.cv"], 100 * draws[method], note=_ICELAND)


def _pollock() -> Iterator[Claim]:
    draws, note = (
        experiments.pollock_statistics(),
        "Lognormal totals with the printed variogram and σ/m.",
    )
    yield stand_in(NUMBERS["set6.G2.cv"], 100 * draws["cv"], note=note)
    note += " We take whichever end of the survey is the richer."
    yield stand_in(NUMBERS["pollock.north-west"], 100 * draws["richer end"], note=note)


def _ridges() -> Iterator[Claim]:
    estimates = experiments.ridge_estimates()
    for number in range(10, 16):
        for letter, method in _RIDGE_METHODS.items():
            rows = estimates[(estimates["data_set"] == number) & (estimates["method"] == method)]
            draws, note = {"density": rows["mean"], "cv": 100 * rows["cv"]}, _RIDGE
            if letter == "systematic":
                draws["total"] = rows["mean"] * value("simulated.side") ** 2 / 1e5
                note += " After seeing the table, we raise the transects' mean to the whole square."
            for name, values in draws.items():
                if (key := f"set{number}.{letter}.{name}") in NUMBERS and len(values):
                    yield stand_in(NUMBERS[key], values, note=note)


def claims() -> list[Claim]:
    """Return a row for every printed number, and one for every further check."""
    rows = [*table_checks.claims(), *appendix_checks.claims()]
    rows += [*_iceland(), *_pollock(), *_ridges()]
    judged = {row.id.removeprefix("ices1991.") for row in rows}
    for route, notes in ((given, _INPUTS), (needs_data, _NEED_DATA)):
        for pattern, note in notes.items():
            keys = [key for key in NUMBERS if key not in judged and re.fullmatch(pattern, key)]
            rows += [route(NUMBERS[key], note) for key in keys]
            judged.update(keys)
    return rows
