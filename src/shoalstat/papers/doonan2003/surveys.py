"""One simulated survey, analysed by the public estimators."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from shoalstat._checks import Floats
from shoalstat.abundance import Estimate, jolly_hampton
from shoalstat.abundance.star import Star, basic, polar, polar_transitive, two_stage_kriging
from shoalstat.errors import InputError
from shoalstat.papers.doonan2003.readings import LENGTH, OFFSET, Case, Reading
from shoalstat.simulate.designs import Design, parallel_transects, random_transects
from shoalstat.simulate.star import Aggregation, aggregation, star_design

Rng = np.random.Generator


def _any_direction(size: int, rng: Rng) -> Floats:
    angle = rng.uniform(0, 2 * np.pi, size)
    return np.column_stack([np.sin(angle), np.cos(angle)])


def _schools(case: Case, reading: Reading, rng: Rng) -> Aggregation:
    schools = aggregation(case.model, rng=rng)
    if not reading.radial_shift and case.model >= 4:
        schools = replace(schools, centre=np.vstack([rng.normal(0, 0.25, 2), schools.centre[1:]]))
    return schools


def _star_track(case: Case, reading: Reading, rng: Rng) -> Design:
    offset = OFFSET * (case.design == "offset")
    sideways = offset * reading.sideways
    track = star_design(case.transects, section=reading.section, offset=sideways, rng=rng)
    if reading.sideways:
        return track
    shift = rng.uniform(0, offset, (case.transects, 1)) * _any_direction(case.transects, rng)
    return replace(track, xy=track.xy + shift[track.transect])


def _truth(schools: Aggregation, reading: Reading, transects: int) -> float:
    if reading.truth_radius is None:
        return schools.total
    return schools.total_within(reading.truth_radius, transects=transects)


def _observe(
    schools: Aggregation, track: Design, reading: Reading, rng: Rng
) -> tuple[Floats, float]:
    """Return the measured densities and the truth."""
    transects = int(track.transect[-1]) + 1
    if reading.straight:
        return schools.observe(track, rng=rng, negative=reading.negative), _truth(
            schools, reading, transects
        )
    densities, truths, speed = [], [], np.hypot(*schools.step.T)[:, None]
    for number in range(transects):
        at_rest = replace(schools, step=0 * schools.step)
        seen = at_rest.observe(track, rng=rng, negative=reading.negative)
        densities.append(seen[track.transect == number])
        truths.append(_truth(schools, reading, 1))
        schools = replace(schools, centre=schools.centre + speed * _any_direction(len(speed), rng))
    return np.concatenate(densities), float(np.mean(truths))


def _without_gaps(star: Star) -> Star:
    """Shrink the unmarked sections to nothing."""
    return replace(star, end=np.where(star.mark, star.end, star.start))


def _star_estimators(star: Star, reading: Reading) -> dict[str, Callable[[], Estimate]]:
    circle: dict[str, Any] = {"radius": reading.radius, "distance": reading.distance}
    grid = {name: getattr(reading, name) for name in ("neighbours", "square", "cell", "classes")}
    return {
        "basic": lambda: basic(star if reading.gaps else _without_gaps(star)),
        "polar": lambda: polar(star, **circle),
        "transitive": lambda: polar_transitive(star, periodic=reading.periodic, **circle),
        "true_distance": lambda: polar(star, distance="true", radius=LENGTH / 2),
        "kriging": lambda: two_stage_kriging(star, **grid),
    }


def _parallel(schools: Aggregation, case: Case, reading: Reading, rng: Rng) -> Estimate:
    n, width = case.transects, 2 * schools.north_south_width
    box = shapely.box(-LENGTH / 2, -width / 2, LENGTH / 2, width / 2)
    layout: dict[str, Any] = {"interval": reading.section, "bearing": 90, "rng": rng}
    if reading.even:
        track = parallel_transects(box, width / n, **layout)
    else:
        track = random_transects(box, n, stratified=True, **layout)
    means = schools.observe(track, rng=rng, negative=reading.negative).reshape(n, -1).mean(axis=1)
    return jolly_hampton(means, np.full(n, LENGTH), area=LENGTH * width)


def _row(name: str, run: Callable[[], Estimate], truth: float, reading: Reading) -> dict[str, Any]:
    try:
        estimate = run()
    except InputError as error:
        problem = "failed fit" if "cannot be fitted" in str(error) else "failed kriging"
        return {"estimator": name, "error": math.nan, "cv": math.nan, "problem": problem}
    cv = estimate.cv if reading.cv_of_estimate else estimate.standard_error / truth
    problem = "" if not math.isnan(cv) else "negative variance" if estimate.total else "no fish"
    return {"estimator": name, "error": estimate.total / truth - 1, "cv": cv, "problem": problem}


def survey(
    rng: Rng, *, case: Case, reading: Reading, estimators: tuple[str, ...]
) -> list[dict[str, Any]]:
    """Simulate one survey, and return each estimator's relative error, CV and any problem."""
    schools = _schools(case, reading, rng)
    if case.design == "parallel":
        estimate = _parallel(schools, case, reading, rng)
        return [_row("jolly_hampton", lambda: estimate, schools.total, reading)]
    track = _star_track(case, reading, rng)
    density, truth = _observe(schools, track, reading, rng)
    star = Star.from_sections(track.xy, density, track.transect, centre=(0, 0), negative="keep")
    methods = _star_estimators(star, reading)
    return [_row(name, methods[name], truth, reading) for name in estimators]
