"""`sailgauge wind`."""

from typing import Annotated

from sailgauge.cli.common import JsonFlag, print_table, say
from sailgauge.cli.navigation import options
from sailgauge.cli.navigation.options import (
    ANGLE,
    BEARING,
    BOAT_KN,
    WIND_KN,
    Document,
    compass,
    number,
    sided,
)
from sailgauge.errors import InputError
from sailgauge.report.units import format_figure

_ONE_WIND = "give --wind-from and --wind-kn, or --tws with --twd or --twa, or --aws and --awa"


def wind(
    wind_from: options.WindFrom = None,
    wind_kn: options.WindKn = None,
    tws: Annotated[float | None, number("--tws", WIND_KN, "True wind speed, over the water.")] = None,
    twd: Annotated[float | None, number("--twd", BEARING, "Where the true wind comes FROM.")] = None,
    twa: Annotated[
        float | None, number("--twa", ANGLE, "True wind angle from the bow; port is negative.")
    ] = None,
    aws: Annotated[float | None, number("--aws", WIND_KN, "Apparent wind speed.")] = None,
    awa: Annotated[float | None, number("--awa", ANGLE, "Apparent wind angle; port is negative.")] = None,
    heading: Annotated[float | None, number("--heading", BEARING, "Where the bow points.")] = None,
    boat_kn: Annotated[float | None, number("--boat-kn", BOAT_KN, "Speed through the water.")] = None,
    leeway: options.Leeway = 0.0,
    set_deg: options.Set = None,
    drift_kn: options.DriftKn = None,
    as_json: JsonFlag = False,
) -> None:
    """Convert between ground, bulk, true, relative and apparent wind. A planning aid.

    Give one wind: ground, true or apparent.
    A wind is named by where it comes from, and a current by where it sets.
    Speeds are in knots and bearings in degrees true.

    Example: sailgauge wind --aws 14 --awa -32 --boat-kn 6 --heading 50 --leeway 4 --set 90 --drift-kn 1.5
    """
    from analysis.navigation.wind import wind_velocity
    from sailgauge.navigation import winds

    ground = options.ground_wind(wind_from, wind_kn)
    current = options.steady_current(set_deg, drift_kn) or 0j
    boat = winds.Boat(heading, boat_kn, leeway)
    count = sum(value is not None for value in (tws, twd, twa, aws, awa))
    if ground is not None and count == 0:
        document = winds.from_true(ground - current, boat, current)
    elif ground is not None or count != 2:
        raise InputError("wind", "exactly one wind is needed", _ONE_WIND)
    elif tws is not None and twd is not None:
        document = winds.from_true(complex(wind_velocity(tws, twd)), boat, current)
    elif tws is not None and twa is not None:
        document = winds.from_true_angle(tws, twa, boat, current)
    elif aws is not None and awa is not None:
        if boat_kn is None:
            raise InputError("--aws", "true wind needs the boat's speed", "give --boat-kn, which may be 0")
        document = winds.from_apparent(aws, awa, boat, current)
    else:
        raise InputError("wind", "these options do not make one wind", _ONE_WIND)
    if heading is None and (boat_kn if twa is None and awa is None else current):
        raise InputError(
            "wind", "bearings and the boat cannot be related without her heading", "give --heading"
        )
    options.answer(document, as_json, _show)


def _show(document: Document) -> None:
    known = [
        (name, document[name])
        for name in ("ground", "bulk", "true", "relative", "apparent")
        if document[name]
    ]
    print_table(
        ("Wind", "Speed, kn", "From", "Off the bow"),
        [
            (name, format_figure(it["speed_kn"], 2), compass(it["from_deg"]), sided(it["angle_deg"]))
            for name, it in known
        ],
    )
    if document["cog_deg"] is not None:
        say(f"Over the ground: {document['sog_kn']:.2f} kn toward {compass(document['cog_deg'])}.")
    if document["reason"]:
        say(f"For the rest: {document['reason']}.")
