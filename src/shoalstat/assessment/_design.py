"""Which samples are used, in which stratum, and for what area."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from shoalstat._checks import Bools
from shoalstat.abundance.grid import locate
from shoalstat.assessment import _areas
from shoalstat.assessment._areas import Areas
from shoalstat.assessment._notices import Notices
from shoalstat.assessment._text import flag, listed, rounded
from shoalstat.errors import InputError, TooLargeError
from shoalstat.survey import Survey
from shoalstat.survey._parsing.cells import labels as cell_labels
from shoalstat.survey._parsing.names import named
from shoalstat.survey._polygons import STRATUM_KEYS, name_key

Labels = NDArray[np.object_]

_MOST_STRATA = 500
_NOWHERE = np.array(None)
_ASTRAY = 0.1
#: A part of a transect that is shorter than this share of the usual one is only its tip.
_STUB = 0.1


@dataclass(frozen=True, eq=False)
class Design:
    """A survey, its `areas` by stratum, and each sample's stratum or None if it is left out.

    A survey without strata has one, named "". There are no areas if the samples enclose none.
    """

    whole: Survey
    areas: Areas
    stratum: Labels

    @property
    def stratified(self) -> bool:
        return any(self.areas)

    @cached_property
    def used(self) -> Bools:
        return np.asarray(pd.notna(self.stratum))

    @cached_property
    def survey(self) -> Survey:
        """The samples used. A transect that two strata share is two, named after them."""
        survey = self.whole if self.used.all() else self.whole.select(self.used)
        stratum = self.stratum[self.used]
        if not self.stratified:
            plain = survey.stratum is None and survey.strata is None
            return survey if plain else replace(survey, stratum=None, strata=None)
        transect = survey.transect
        if transect is not None:
            pairs = pd.DataFrame({"stratum": stratum, "transect": transect})
            if pairs[~survey.between].drop_duplicates()["transect"].duplicated().any():
                transect = (pairs["stratum"] + ": " + pairs["transect"].astype(str)).to_numpy()
        return replace(survey, stratum=stratum, strata=self.areas, transect=transect)

    @cached_property
    def parts(self) -> dict[str, Survey]:
        """The samples of each stratum that has any."""
        if not self.stratified:
            return dict.fromkeys(self.areas, self.survey)
        rows = {name: self.stratum == name for name in self.areas}
        return {name: self.whole.select(own) for name, own in rows.items() if own.any()}

    @cached_property
    def domain(self) -> shapely.Geometry | None:
        """The strata that have samples, as one area."""
        sampled = [self.areas[name] for name in self.parts]
        return _areas.solid(shapely.union_all(sampled)) if sampled else None


def _names(labels: Labels | None) -> list[str]:
    return [] if labels is None else pd.unique(labels[pd.notna(labels)]).tolist()


def _labels_in(strata: Any, survey: Survey) -> Labels | None:
    """Return the samples' labels, if `strata` names a column or lists them."""
    if isinstance(strata, str) and not os.path.exists(os.path.expanduser(strata)):
        try:
            return cell_labels(survey._table, named(survey._table.columns, strata))
        except InputError:
            raise InputError(f"strata={strata!r} is neither a file nor a column") from None
    if not isinstance(strata, list | tuple | np.ndarray | pd.Series) or not all(
        map(pd.api.types.is_scalar, strata)
    ):
        return None
    if len(strata) != len(survey):
        raise InputError(f"strata must give one label for each of the {len(survey)} samples")
    return np.array([None if pd.isna(label) else str(label) for label in strata], object)


def _matching(labels: Labels | None, areas: Areas) -> dict[str, str]:
    keys = {name_key(name): name for name in areas}
    found = {name: name if name in areas else keys.get(name_key(name)) for name in _names(labels)}
    return {label: name for label, name in found.items() if name is not None}


def _are_the_strata(areas: Areas, labels: Labels | None, survey: Survey) -> bool:
    """Tell whether the pieces of a domain are the labelled strata, and not just numbered alike."""
    match = _matching(labels, areas)
    at_home = [
        shapely.intersects_xy(areas[name], survey.xy[labels == label]).mean() > 0.5
        for label, name in match.items()
    ]
    return len(match) > 1 and 2 * sum(at_home) > len(match)


def _without_stubs(survey: Survey, stratum: Labels, notices: Notices) -> Labels:
    """Keep the tip of a transect with the rest of it, and not as a transect of the next stratum."""
    if survey.transect is None or not (on := pd.notna(stratum) & ~survey.between).any():
        return stratum
    rows = pd.DataFrame({"stratum": stratum[on], "transect": survey.transect[on], "size": 1})
    rows["size"] = rows.groupby(["stratum", "transect"])["size"].transform("sum")
    usual = rows.groupby("stratum")["size"].transform("median")
    main = rows.loc[rows.groupby("transect")["size"].transform("idxmax")].reset_index(drop=True)
    stub = (rows["size"] < _STUB * np.minimum(usual, main["size"])).to_numpy()
    placed = stratum.copy()
    placed[np.flatnonzero(on)[stub]] = main["stratum"][stub]
    if stub.any():
        notices.note(
            f"Samples just over a boundary, kept in the stratum of their transect: {stub.sum():,}."
        )
    return placed


def _place(survey: Survey, labels: Labels | None, areas: Areas, notices: Notices) -> Labels:
    """Put each sample in the stratum that its label names, or else in the one that it lies in."""
    names = np.array([*areas, None], object)
    lying = names[locate(survey.xy, list(areas.values()))]
    if labels is None or not (match := _matching(labels, areas)):
        if _names(labels):
            notices.warn(
                f"The polygons' names ({listed(areas)}) match none of the survey's strata "
                f"({listed(_names(labels))}), so each sample goes to the polygon that it lies in"
            )
        return _without_stubs(survey, lying, notices)
    for label in [name for name in _names(labels) if name not in match]:
        home = pd.Series(lying[labels == label]).mode(dropna=False)[0]
        if home in areas and home not in match.values():
            match[label] = home
            notices.warn(f"No polygon is named {label}, so {home}, where it lies, was taken for it")
    if unknown := [name for name in _names(labels) if name not in match]:
        notices.warn(f"Left out the strata that have no polygon: {listed(unknown)}")
    placed = np.where(pd.isna(labels), lying, np.array(list(map(match.get, labels)), object))
    for name in areas:
        own = (placed == name) & ~survey.between
        if astray := np.sum(own & (lying != name)):
            (notices.warn if astray > _ASTRAY * own.sum() else notices.note)(
                f"Samples of stratum {name} that lie outside its polygon: {astray:,} of "
                f"{own.sum():,}. They are used as assigned."
            )
    return placed


def _within(areas: Areas, domain: shapely.Geometry, notices: Notices) -> Areas:
    cut = {name: _areas.solid(area & domain) for name, area in areas.items()}
    if gone := [name for name, area in cut.items() if area.is_empty]:
        notices.warn(f"Left out the strata that are outside the area: {listed(gone)}")
    if (rest := 1 - sum(area.area for area in cut.values()) / domain.area) > 0.01:
        notices.warn(f"{rest:.0%} of the area is in no stratum, and is not estimated")
    return {name: area for name, area in cut.items() if name not in gone}


def _warn_of_guessed_widths(parts: dict[str, Survey], areas: Areas, notices: Notices) -> None:
    """Name the strata whose own samples say nothing of how wide they are."""
    lone = [name for name, part in parts.items() if np.isnan(part.spacing)]
    if lines := [name for name in lone if _areas.derive(parts[name]) is None]:
        sizes = [f"{name} ({rounded(areas[name].area)} nmi²)" for name in lines]
        notices.warn(
            f"Strata whose samples lie on one line, and so give no width: {listed(sizes, 50)}. "
            "Their areas are guessed from the transects around them, and may be far too small "
            "for a stratum at the edge of the survey, or one that was sampled more thinly"
        )


def _derived(
    survey: Survey, stratum: Labels, domain: shapely.Geometry | None, notices: Notices
) -> Areas:
    """Return the areas of strata that have no polygons of their own."""
    names, whole = _names(stratum), _areas.derive(survey) if domain is None else domain
    if whole is None or not names:
        return {}
    if len(names) > 1:
        parts = {name: survey.select(stratum == name) for name in names}
        areas = _areas.share_out(parts, whole, fill=domain is not None)
        if empty := [name for name, area in areas.items() if area.is_empty]:
            raise InputError(f"no area can be derived for {listed(empty)}; give {flag('strata')}")
        rest = "Water that two strata cover" if domain is None else "The rest of the polygon"
        notices.warn(
            f"Each stratum's area was derived from its own track. {rest} went to the one with "
            f"the nearest sample. The total rests on these areas; {flag('strata')} gives your own"
        )
        if domain is None:
            _warn_of_guessed_widths(parts, areas, notices)
        return areas
    if domain is None:
        rule = "the water between neighbouring transects, and half a spacing beyond the outer ones"
        if np.isnan(survey.spacing):
            rule = "the convex hull of the samples"
        notices.note(f"The area is {rule}. {flag('polygon')} replaces it.")
    return {names[0]: whole}


def _without_legs(survey: Survey, keep_legs: bool, notices: Notices) -> Bools:
    legs = survey.between & (not keep_legs)
    if legs.any() and not legs.all():
        weight = np.ones(len(survey)) if survey.length is None else survey.length + 1e-300
        means = [rounded(np.average(survey.values[k], weights=weight[k])) for k in (legs, ~legs)]
        why = "The file puts them on no transect"
        if not survey.assigned:
            why = "They look like connecting legs, transits or returns to a mark"
        notices.warn(
            f"Left out the samples between transects: {legs.sum():,}. {why}. They average "
            f"{means[0]}, against {means[1]} on the transects. {flag('keep-legs')} uses them"
        )
    return ~legs


def _given(
    survey: Survey, domain: Any, strata: Any, notices: Notices
) -> tuple[Labels | None, Areas | None, shapely.Geometry | None]:
    """Sort what was given into the samples' labels, the strata's polygons and the domain."""
    labels, areas = survey.stratum, dict(survey.strata or {}) or None
    if strata is not None and strata is not False:
        if (listed_labels := _labels_in(strata, survey)) is not None:
            labels = listed_labels
            areas = areas if areas and _matching(labels, areas) else None
        else:
            areas = _areas.read_areas(strata, survey, notices, _names(labels))
            if len(areas) == 1:
                notices.warn(
                    "The polygons given as strata make only one. If they are several, name each "
                    "in a column or attribute 'stratum'"
                )
    if len(_names(labels)) > _MOST_STRATA or len(areas or ()) > _MOST_STRATA:
        raise TooLargeError(
            f"there are over {_MOST_STRATA} strata; {flag('ignore-strata')} merges them"
        )
    outline = None
    if domain is not None:
        pieces = _areas.read_areas(domain, survey, notices, (), STRATUM_KEYS)
        outline = _areas.solid(shapely.union_all(list(pieces.values())))
        if areas is None and strata is not False and len(_names(labels)) > 1:
            by_name = _areas.read_areas(domain, survey, Notices(), _names(labels))
            if _are_the_strata(by_name, labels, survey):
                return labels, by_name, None
        if areas is None and len(pieces) > 1 and len(_names(labels)) < 2:
            notices.note(
                f"The {len(pieces)} polygons were merged into one area. If they are strata, give "
                f"them as {flag('strata')}."
            )
    if strata is False:
        if len(merged := list(areas or _names(labels))) > 1:
            notices.warn(f"Merged the strata, as asked: {listed(merged)}")
        if outline is None and areas:
            outline = _areas.solid(shapely.union_all(list(areas.values())))
        return None, None, outline
    return labels if _names(labels) else None, areas, outline


def lay_out(survey: Survey, domain: Any, strata: Any, keep_legs: bool, notices: Notices) -> Design:
    """Settle the strata, their areas and their samples, and say what was left out."""
    labels, areas, outline = _given(survey, domain, strata, notices)
    on = _without_legs(survey, keep_legs, notices)
    if survey.length is not None and (still := np.sum(on & (survey.length == 0))):
        notices.note(f"Intervals of no length, which have no weight and are not used: {still:,}.")
        on &= survey.length > 0
    derived = areas is None and outline is None
    inside = np.ones(len(survey), bool) if outline is None else locate(survey.xy, [outline]) >= 0
    if areas is not None:
        areas = _areas.without_overlaps(areas, notices)
        stratum = _place(survey, labels, areas, notices)
        if outline is not None:
            areas = _within(areas, outline, notices)
        inside &= pd.Series(stratum).isin(areas).to_numpy()
    else:
        stratum = np.full(len(survey), "", object) if labels is None else labels
        if unnamed := np.sum(on & pd.isna(stratum)):
            notices.warn(f"Left out the samples that are in no stratum: {unnamed:,}")
        if gone := sorted(set(_names(stratum[on])) - set(_names(stratum[on & inside])) - {""}):
            notices.warn(f"Left out the strata that are outside the area: {listed(gone)}")
        areas = _derived(survey, np.where(on & inside, stratum, _NOWHERE), outline, notices)
        if derived and keep_legs and areas:
            inside = ~survey.between | (locate(survey.xy, list(areas.values())) >= 0)
    if outside := np.sum(on & ~inside):
        notices.warn(f"Left out the samples outside the area: {outside:,}")
    stratum = np.where(on & inside, stratum, _NOWHERE)
    if not _names(stratum):
        raise InputError(
            f"no sample on a transect lies inside the area; {flag('keep-legs')} uses the rest"
        )
    if areas:
        points = {name: survey.xy[stratum == name] for name in areas}
        areas = _areas.mind_the_land(areas, points, survey, notices, derived=derived)
    return Design(survey, areas, stratum)
