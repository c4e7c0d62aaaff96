"""The ledger's rows for Bouleau and Bez (2004)."""

import math

from shoalstat import ledger
from shoalstat.ledger import Claim
from shoalstat.papers.bouleau2004 import experiments
from shoalstat.papers.bouleau2004.stand_in import MARKOV_YEARS, PRINTED, YEARS

_SIZE = "Sets the size of the stand-ins."
_INPUTS = {
    "surveys": "There is a stand-in for each.",
    "station_spacing": _SIZE,
    "fewest_hauls": _SIZE,
    "most_hauls": _SIZE,
    "fewest_records": _SIZE,
    "most_records": _SIZE,
    "tow_length": "The stand-ins give hauls and records the same support.",
    "record_length": _SIZE,
    "layer_height": "Describes the data; no calculation uses it.",
    "draws": "Sets the paper's Monte Carlo error.",
    "simulated_records": "Used in the resimulation.",
    "simulated_stations": "Used in the resimulation.",
    "acoustic_mean": "Used in the resimulation, and for every year's stand-in.",
    "acoustic_variance": "Used in the resimulation, and for every year's stand-in.",
    "markov_surveys": "Judged by eye from the data. The stand-ins are built to match.",
    "alpha_2000": "The slope of the stand-in for 2000.",
}


def share_above_one() -> tuple[float, float]:
    """Return the percentage of draws with k² > 1, and the paper's standard error joined to ours."""
    above = experiments.section_4_1() > 1
    variance = above.var() * (1 / PRINTED["draws"].value + 1 / len(above))
    return 100 * float(above.mean()), 100 * math.sqrt(variance)


def _section_4_1() -> list[Claim]:
    k2, singular = experiments.section_4_1(), PRINTED["k2_singular"]
    share, error = share_above_one()
    printed = PRINTED["share_above_one"]
    in_2001 = PRINTED["simulated_records"].value / PRINTED["simulated_stations"].value
    return [
        ledger.resimulated(
            printed,
            share,
            error,
            note=f"From {len(k2):,} draws.",
            if_differs=f"The figure printed in our copy is {(printed.value - share) / error:.1f} "
            "standard errors away, which is unexplained. The conclusion that k² is usually above "
            "1 stands.",
        ),
        ledger.stand_in(
            singular,
            k2,
            note=f"These are the independent records of section 4.1, and "
            f"{(k2 > singular.value).mean():.1%} of them give a larger k².",
        ),
        ledger.recomputed(
            PRINTED["records_per_station"],
            PRINTED["station_spacing"].value / PRINTED["record_length"].value,
            note=f"The spacing over the record length. The counts of 2001 give {in_2001:.1f}.",
        ),
    ]


def _tables() -> list[Claim]:
    surveys = experiments.repeated_surveys()
    of = {year: surveys[surveys["year"] == year] for year in YEARS}
    weak = "Weak evidence: the stand-in's ranges and catch–acoustic correlation are our choice."
    rows = []
    for year in YEARS:
        k2 = PRINTED[f"k2_{year}"]
        note = (
            f"Every year is given the skew of 2001; of all {len(surveys)} stand-ins, "
            f"{(surveys['k2'] >= k2.value).mean():.1%} reach this value."
        )
        rows.append(ledger.stand_in(k2, of[year]["k2"], note=note))
    rows += [
        ledger.stand_in(PRINTED[f"{model}_{year}"], of[year][model], note=weak)
        for year in MARKOV_YEARS
        for model in ("bivariate", "monovariate")
    ]
    lower = surveys["bivariate_variance"] < surveys["monovariate_variance"]
    note = "Mean variances in cross-validation. With all the data as neighbours it is a theorem."
    counts = lower.groupby(surveys["replicate"]).sum()
    return [*rows, ledger.stand_in(PRINTED["lower_variance_surveys"], counts, note=note)]


def claims() -> list[Claim]:
    """Return a row for every number in the paper's tables and text."""
    inputs = [ledger.given(PRINTED[key], note) for key, note in _INPUTS.items()]
    return [*_section_4_1(), *_tables(), *inputs]
