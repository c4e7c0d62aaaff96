"""Write the example files beside this script, and print the truths that the README quotes."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

import shoalstat as ss
from shoalstat.schools import Matern
from shoalstat.survey import Projection

HERE = Path(__file__).parent


def save(name: str, columns: dict[str, object] | pd.DataFrame) -> None:
    pd.DataFrame(columns).to_csv(HERE / name, index=False, lineterminator="\n")


def survey() -> None:
    """Sixteen transects 5 nmi apart over a shelf with an island, sampled every nautical mile."""
    plane = Projection(-20.0, 50.0)
    outer = [(-40, -22), (-10, -28), (40, -20), (40, 14), (15, 26), (-20, 24), (-40, 12)]
    island = [(9, -6), (16, -7), (16.5, 0), (10, 1)]
    sea = shapely.Polygon(outer, [island])
    lines = []
    for number, east in enumerate(np.arange(-37.5, 40, 5)):
        north = np.arange(-29.5, 30)[:: -1 if number % 2 else 1]
        lines += [(east, y) for y in north if shapely.contains_xy(sea, east, y)]
    xy = np.array(lines)
    cells = np.mgrid[-39.75:40:0.5, -29.75:30:0.5].reshape(2, -1).T
    everywhere = np.vstack([xy, cells[shapely.contains_xy(sea, cells)]])
    model = ss.Nugget(0.15) + ss.Spherical(0.85, range=16.0)
    nasc = 250 * np.maximum(ss.simulate.gaussian_field(everywhere, model, rng=1) + 0.6, 0) ** 2
    hours = np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T))) / 10
    time = pd.Timestamp("2024-05-14 05:00") + pd.to_timedelta(hours, "h").round("min")
    lon, lat = plane.to_degrees(xy).round(5).T
    values = nasc[: len(xy)].round(1)
    save("survey.csv", {"time": time, "longitude": lon, "latitude": lat, "NASC": values})
    edges = shapely.get_rings(sea.segmentize(8))
    rings = [plane.to_degrees(ring.coords).round(5).tolist() for ring in edges]
    polygon = {"type": "Polygon", "coordinates": rings}
    (HERE / "survey-area.geojson").write_text(json.dumps(polygon) + "\n")
    mean = nasc[len(xy) :].mean()
    print(f"survey: area {sea.area:.0f}, mean {mean:.1f}, total {mean * sea.area:.0f}")


def schools() -> None:
    """A Matérn process on twelve transects, and a thirteenth with no schools."""
    lengths = {f"T{number:02}": 60 + 10 * (number % 4) for number in range(1, 13)}
    frame = Matern(0.04, 12, 2.0).simulate(lengths, rng=1).to_frame()
    frame.loc[len(frame)] = ["T13", np.nan]
    length = frame["transect"].map(lengths | {"T13": 20})
    columns = {"position_km": frame["position"].round(3), "transect_length_km": length}
    save("schools.csv", {"transect": frame["transect"], **columns})


def star() -> None:
    """Five passes over a bell-shaped aggregation, in sections of 0.03 nmi."""
    rng = np.random.default_rng(1)
    bearing = np.radians(np.repeat([0, 36, 72, 108, 144], 54))
    along = np.tile(0.03 * (np.arange(54) - 26.5), 5)
    xy = along[:, None] * np.column_stack([np.sin(bearing), np.cos(bearing)])
    peak, radius = 900.0, 0.5
    squared = ((xy - [0.06, -0.04]) ** 2).sum(axis=1) / radius**2
    density = peak * np.maximum(1 - squared, 0) ** 2 * rng.gamma(8, 1 / 8, len(xy))
    lon, lat = Projection(180.0, -44.0).to_degrees(xy).round(6).T
    columns = {"longitude": lon, "latitude": lat, "density": density.round(1)}
    save("star.csv", {"transect": np.repeat(list("ABCDE"), 54), **columns})
    print(f"star: total {np.pi * radius**2 * peak / 3:.1f}")


if __name__ == "__main__":
    survey()
    schools()
    star()
