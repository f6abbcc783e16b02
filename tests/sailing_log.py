"""Instrument logs of a boat whose k and d are known. Shares no code with the readers or the wind module.

`python -m tests.sailing_log > samples/race/beat.nmea` writes the sample.
"""

import math
import random
import sys
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import reduce

KNOT_MS = 1852 / 3600
START = datetime(2025, 6, 14, 12, 0, 0)
TURN_S = 10
INERTIA_S = 5


@dataclass(frozen=True)
class Moment:
    time: datetime
    speed_kn: float
    tws_kn: float
    twa_deg: float
    aws_kn: float
    awa_deg: float
    heading_deg: float


def sail(
    minutes=40,
    k=0.03,
    d=0.5,
    step_s=1,
    tack_s=240,
    winds_ms=(3.8, 7.2),
    gain=None,
    angle=None,
    start=START,
    seed=1,
):
    """A beat with tacks, gusts and inertia. `gain(t, side)` scales the speed; `angle(t)` is the TWA."""
    rng = random.Random(seed)
    gust = shift = 0.0
    speed = None
    for t in range(60 * minutes):
        gust += -gust / 15 + rng.gauss(0, 0.025)
        shift += -shift / 60 + rng.gauss(0, 0.5)
        wind = (winds_ms[0] + (winds_ms[1] - winds_ms[0]) * math.sin(math.pi * t / 1100) ** 2) * (1 + gust)
        side = -1 if t // tack_s % 2 else 1
        through = min(t % tack_s / TURN_S, 1) if t >= tack_s else 1
        twa = (angle(t) if angle else 42) * side * (2 * through - 1)
        target = wind * (d - k * wind) / math.cos(math.radians(42)) * (gain(t, side) if gain else 1)
        target *= 1 if through == 1 else 0.3
        speed = target if speed is None else speed + (target - speed) / INERTIA_S
        ahead, abeam = wind * math.cos(math.radians(twa)) + speed, wind * math.sin(math.radians(twa))
        if t % step_s == 0:
            yield Moment(
                time=start + timedelta(seconds=t),
                speed_kn=max(speed + rng.gauss(0, 0.03), 0) / KNOT_MS,
                tws_kn=wind / KNOT_MS,
                twa_deg=twa,
                aws_kn=math.hypot(ahead, abeam) / KNOT_MS,
                awa_deg=math.degrees(math.atan2(abeam, ahead)) + rng.gauss(0, 1),
                heading_deg=(20 + shift - twa) % 360,
            )


def sentence(body):
    return f"${body}*{reduce(lambda total, byte: total ^ byte, body.encode(), 0):02X}\r\n"


SENTENCES = {
    "RMC": lambda m: f"GPRMC,{m.time:%H%M%S},A,5000.0,N,00100.0,W,{m.speed_kn:.2f},0.0,{m.time:%d%m%y},,",
    "ZDA": lambda m: f"GPZDA,{m.time:%H%M%S},,,,00,",
    "VHW": lambda m: f"IIVHW,,T,,M,{m.speed_kn:.2f},N,,K",
    "stuck VHW": lambda m: "IIVHW,,T,,M,0.00,N,,K",
    "HDM": lambda m: f"IIHDM,{m.heading_deg:.0f},M",
    "MWV": lambda m: f"WIMWV,{m.awa_deg % 360:.1f},R,{m.aws_kn:.1f},N,A",
    "true MWV": lambda m: f"WIMWV,{m.twa_deg % 360:.1f},T,{m.tws_kn * KNOT_MS:.2f},M,A",
    "VWR": lambda m: f"IIVWR,{abs(m.awa_deg):.1f},{'LR'[m.awa_deg > 0]},,N,,M,{m.aws_kn * 1.852:.1f},K",
}


def nmea(moments, kinds=("RMC", "VHW", "HDM", "MWV")):
    return "".join(sentence(SENTENCES[kind](moment)) for moment in moments for kind in kinds)


def expedition(moments, sparse=False):
    lines = ["!Boat,Utc,BSP,AWA,AWS,TWA,TWS,Depth,HDG", "!boat,0,1,2,3,4,5,17,13" if sparse else "!v11.15.0"]
    for m in moments:
        values = {
            1: m.speed_kn,
            2: m.awa_deg,
            3: m.aws_kn,
            4: m.twa_deg,
            5: m.tws_kn,
            17: 9,
            13: m.heading_deg,
        }
        cells = [f"{channel},{value:.2f}" if sparse else f"{value:.2f}" for channel, value in values.items()]
        lines.append(f"0,{(m.time - datetime(1899, 12, 30)) / timedelta(days=1):.6f},{','.join(cells)}")
    return "\r\n".join(lines) + "\r\n"


if __name__ == "__main__":
    beat = sail(step_s=2, gain=lambda t, side: 1.04 if t >= 1200 else 1)
    sys.stdout.write(nmea(beat, ("ZDA", "VHW", "MWV")).replace("\r", ""))
