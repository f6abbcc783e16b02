"""Which end of a family's stripes is the luff. No one sign is sure, so several are weighed together."""

import numpy as np

from vision.edges import Edge
from vision.family import Family, edge_bends_deg
from vision.lines import Line
from vision.strips import angle_deg, cross

SURE = 1.5
"""Log odds below which the user is asked to check."""


def luff_first_odds(family: Family, first: list[Edge], last: list[Edge], jib: bool = False) -> float:
    """Log odds that the lines start at the luff, given the edges at their first and last points."""
    whole = [line for line in family.lines if not any(line.cut)]
    if family.view != "side":
        return _spar(family, first, last) + _draft(whole, 110, 3.0) + _twist(whole) + _straighter(family)
    # An oblique view shifts the draft, and the mast stands at a jib's leech.
    odds = _draft(whole, 40, 1.8) + _straighter(family)
    return odds if jib else odds + _spar(family, first, last) + _squarer(whole)


def _within(odds: float, most: float) -> float:
    return float(np.clip(odds, -most, most))


def _spar(family: Family, first: list[Edge], last: list[Edge]) -> float:
    """A mast, foil or luff tape makes a band along the luff, where the leech is a plain edge."""
    bands = []
    for end, edges in ((0, first), (-1, last)):
        seen = [edge.band for edge, line in zip(edges, family.lines, strict=True) if not line.cut[end]]
        if not seen:
            return 0.0
        bands.append(np.log(np.array(seen) + 0.15).mean())
    return _within(1.5 * (bands[0] - bands[1]), 2.5)


def _draft(lines: list[Line], weight: float, most: float) -> float:
    """A sail is fuller forward than aft."""
    leads = []
    for line in lines:
        area = np.abs(line.depths) * np.gradient(line.shares)
        if abs(line.bow) > 0.02:
            leads.append(0.5 - float(area @ line.shares / area.sum()))
    return _within(weight * float(np.mean(leads)), most) if leads else 0.0


def _twist(lines: list[Line]) -> float:
    """The leech falls away to leeward aloft, which is the way that the stripes bow."""
    if len(lines) < 2:
        return 0.0
    return _within(0.35 * angle_deg(lines[0].chord, lines[-1].chord) * np.sign(lines[0].bow), 3.0)


def _straighter(family: Family) -> float:
    bends = [edge_bends_deg(family.lines[index : index + 3]) for index in range(len(family.lines) - 2)]
    differences = [last - first for first, last in bends if not np.isnan(first + last)]
    return _within(0.2 * float(np.mean(differences)), 1.5) if differences else 0.0


def _squarer(lines: list[Line]) -> float:
    """From the side, a mainsail's stripes meet the mast more squarely than the leech. A jib's need not."""
    if len(lines) < 2:
        return 0.0
    chord = np.mean([line.chord / line.chord_px for line in lines], axis=0)
    edges = [lines[-1].points_px[end] - lines[0].points_px[end] for end in (0, -1)]
    leans = [abs(float(edge @ chord / cross(chord, edge))) for edge in edges]
    return _within(3 * (leans[1] - leans[0]), 1.0)
