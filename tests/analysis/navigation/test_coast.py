import numpy as np

from analysis.navigation.chart import lat_lon_deg, point_at
from analysis.navigation.coast import Coast


def test_legs_among_islets_are_judged_as_by_walking_along_them():
    rng = np.random.default_rng(3)
    land = rng.random((240, 240)) < 0.01
    coast = Coast(np.packbits(land, axis=1), 61, 10, 120)
    starts = point_at(rng.uniform(59.6, 60.4, 600), rng.uniform(10.6, 11.4, 600))
    ends = starts + rng.uniform(0, 30, 600) * np.exp(2j * np.pi * rng.random(600))
    lats, lons = lat_lon_deg(np.linspace(starts, ends, 1000))

    def passes_within(cells):
        corners = [
            ((61 - lats) * 120 + a, (lons - 10) * 120 + b) for a in (-cells, cells) for b in (-cells, cells)
        ]
        return np.any([land[rows.astype(int), columns.astype(int)] for rows, columns in corners], axis=(0, 1))

    clear = coast.is_clear(starts, ends)
    assert 100 < clear.sum() < 500
    assert not (clear & passes_within(0.19)).any()
    assert (clear | passes_within(0.45)).all()
