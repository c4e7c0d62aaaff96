"""The arithmetic within and between Tables 8.1 to 8.10, and the text that quotes them."""

import math
from collections.abc import Iterator

import numpy as np

from shoalstat.ledger import Claim
from shoalstat.papers.ices1991.printed import NUMBERS, follows, value

_SIMULATED = range(10, 16)
_ICELAND = {1: "set7", 2: "set8", 3: "set9"}
_CAUSES = {
    "set7.G2.total": "The gap is just beyond rounding. A density of 5.51 would close it, but "
    "section 8.5 supports 5.54; unexplained.",
    "set14.A.total": "As printed in our copy, the abundance and its difference from the truth "
    "agree with each other, and imply a density of 92.3.",
    "set15.A.total": "Every abundance in this row ends in 0. If they were rounded to one decimal, "
    "this one is within rounding.",
    "set12.G1.total": "As printed in our copy, it repeats the cell to its left. The density gives "
    "84.69, the same digits in another order.",
    "set13.systematic.error": "An abundance of 74.75, where our copy has 75.75, would give the "
    "printed difference.",
}
_SPLINE_CAUSE = (
    "All six printed differences would follow if the spline's densities had been multiplied by "
    "an area about 3% larger than the field. The report does not give its area."
)


def _same(number: float) -> float:
    return number


def _excess(estimate: float, reference: float) -> float:
    return 100 * (estimate / reference - 1)


def _gap(estimate: float, reference: float) -> float:
    return abs(_excess(estimate, reference))


def _spread(*totals: float) -> float:
    return float(100 * np.ptp(totals) / np.mean(totals))


def _products() -> Iterator[Claim]:
    """Abundance is density times area, with the scale factors of each table's heading."""
    scale = NUMBERS.table("comparisons").set_index("id")["scale"].astype(float)
    for key in scale.index[scale.index.str.endswith(".total")]:
        density, area = key.replace("total", "density"), key.replace("total", "area")
        cause = _CAUSES.get(key, "")
        if area in NUMBERS:
            factor = scale[density] * scale[area] / scale[key]
            yield follows(
                key,
                lambda d, a, factor=factor: d * a * factor,
                [density, area],
                "Density × area.",
                if_differs=cause,
            )
        elif density in NUMBERS:
            yield follows(key, _on_square, [density], "Density × 300².", if_differs=cause)


def _on_square(density: float) -> float:
    return density * value("simulated.side") ** 2 / 1e5


def _simulated() -> Iterator[Claim]:
    yield follows("simulated.total", _on_square, ["simulated.density"], "Density × 300².")
    cells = value("simulated.n-1") * value("simulated.averaged-1")
    yield follows(
        "simulated.n-2",
        lambda: cells / value("simulated.averaged-2"),
        [],
        "The track of data sets 10 to 12, averaged in fives.",
    )
    for number in _SIMULATED:
        yield follows(
            f"set{number}.A.error",
            _gap,
            [f"set{number}.A.total", "simulated.total"],
            "Size of the difference. This row prints no signs; every value in it is a shortfall.",
        )
        yield follows(
            f"set{number}.S.error",
            _excess,
            [f"set{number}.S.density", "simulated.density"],
            "Density against the true density, since no abundance is printed.",
            if_differs=_SPLINE_CAUSE,
        )
        for method in ("G1", "G2", "systematic"):
            if (key := f"set{number}.{method}.error") in NUMBERS:
                inputs = [f"set{number}.{method}.total", "simulated.total"]
                note = "Abundance against the true abundance."
                yield follows(key, _excess, inputs, note, if_differs=_CAUSES.get(key, ""))
    for method in ("S", "G1"):
        yield follows(
            f"simulated.{method}.average",
            lambda *errors: abs(sum(errors)) / len(errors),
            [f"set{number}.{method}.error" for number in _SIMULATED],
            "Mean of the six differences in Table 8.9.",
        )


def _repeats() -> Iterator[Claim]:
    """Table 8.8 from Table 8.7."""
    for method in ("L", "S", "G1", "G2"):
        totals = [f"{data_set}.{method}.total" for data_set in _ICELAND.values()]
        key, note = f"repeat.{method}", "From the three abundances of Table 8.7."
        yield follows(f"{key}.range", lambda *t: 1000 * np.ptp(t), totals, note)
        yield follows(f"{key}.mean", lambda *t: 1000 * sum(t) / 3, totals, note)
        yield follows(
            f"{key}.spread", lambda r, m: 100 * r / m, [f"{key}.range", f"{key}.mean"], "Its row."
        )
        yield follows(f"{key}.spread", _spread, totals, note, check="table-8.7")
    totals, note = [f"glm.total-{k}" for k in _ICELAND], "From the abundances of section 6.3."
    yield follows("glm.spread", _spread, totals, note)
    yield follows("repeat.L.range", lambda *t: np.ptp(t), totals, note, check="section-6.3")
    yield follows("repeat.L.mean", lambda *t: sum(t) / 3, totals, note, check="section-6.3")


def _iceland() -> Iterator[Claim]:
    for k, data_set in _ICELAND.items():
        mean = f"iceland{k}.mean"
        yield follows(
            f"{data_set}.L.total",
            lambda total: total / 1000,
            [f"glm.total-{k}"],
            "Against section 6.3.",
            check="section-6.3",
        )
        yield follows(f"{data_set}.G3.density", lambda m: m / 1000, [mean], "Against Appendix B.")
        yield follows(
            f"iceland{k}.G2-G3",
            lambda kriged, sample: _gap(1000 * kriged, sample),
            [f"{data_set}.G2.density", mean],
            "Table 8.7 against the mean of Appendix B.",
        )
        if (key := f"iceland{k}.S-G2") in NUMBERS:
            yield follows(key, _gap, [f"{data_set}.S.total", f"{data_set}.G2.total"], "Table 8.7.")
    for name in ("cv-swept", "cv-extended", "area-swept", "area-extended"):
        yield follows(f"iceland.G3.{name}", _same, [f"iceland.{name}"], "Against Appendix B.")
    yield follows(
        "iceland.fixed-area",
        lambda first, second, third: 100 * (second + third) / 2 / first,
        [f"{data_set}.G3.density" for data_set in _ICELAND.values()],
        "Mean of the two ratios of sample means.",
    )
    bounds = [f"{data_set}.L.cv" for data_set in _ICELAND.values()]
    yield follows("glm.least-bound", min, bounds, "Smallest GLM CV in Table 8.7.")
    yield follows("glm.level", lambda: 100 * math.erf(0.5**0.5), [], "Normal distribution.")


def _norway_and_pollock() -> Iterator[Claim]:
    for key, other in (("set3.ratio-low", "S"), ("set3.ratio-high", "T")):
        inputs = ["set3.G2.total", f"set3.{other}.total"]
        yield follows(key, lambda a, b: a / b, inputs, f"G2 over {other} in Table 8.3.")
    totals, note = ["herring.mean", "herring.length"], "Mean transect total × L, from Appendix B"
    yield follows("set4.G2.total", lambda q, n: q * n / 1e6, totals, f"{note}.", check="appendix-b")
    yield follows(
        "set4.G2.density",
        lambda q, length, area: q * length / area,
        [*totals, "set4.G2.area"],
        f"{note}, over the area.",
    )
    yield follows("set4.G2.cv", _same, ["herring.cv"], "Against Appendix B.")
    yield follows("set6.G1.cv", _same, ["pollock.cv"], "Against Appendix B.")
    yield follows("set6.transects", lambda: value("pollock.n"), [], "Against Appendix B.")
    yield follows("gam.bins", lambda: value("gam.grid") ** 2, [], "40 × 40.")


def claims() -> list[Claim]:
    """Return the rows that need nothing but arithmetic on the main report's numbers."""
    return [*_products(), *_norway_and_pollock(), *_iceland(), *_repeats(), *_simulated()]
