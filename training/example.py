"""A picture with what is known of it, whether it was painted or photographed."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import cv2
import numpy as np

UNKNOWN = 255
"""In the first plane of `places`: it is not known whether this is cloth."""
JPEG_QUALITY = 93


def compressed(rgb: np.ndarray, quality: int) -> np.ndarray:
    """Through a camera's JPEG, whose halved colour planes take much of a thin line's hue."""
    packed = cv2.imencode(".jpg", rgb[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
    return np.asarray(cv2.imdecode(packed, cv2.IMREAD_COLOR_RGB))


def shaken(rgb: np.ndarray, length_px: float, angle: float) -> np.ndarray:
    """As if the camera had moved so far in a straight line, at this angle from level, during the exposure."""
    side, path_px = 2 * round(length_px / 2) + 3, length_px * np.linspace(-0.5, 0.5, 400)
    edges = np.arange(side + 1) - side / 2
    kernel = np.histogram2d(path_px * np.sin(angle), path_px * np.cos(angle), edges, density=True)[0]
    light = cv2.filter2D((rgb / np.float32(255)) ** 2.2, -1, kernel)
    grain = np.random.default_rng(0).normal(0, 1.5, (*rgb.shape[:2], 1))
    return compressed((255 * light.clip(0) ** (1 / 2.2) + grain).clip(0, 255).astype(np.uint8), 90)


@dataclass(frozen=True)
class Example:
    """Pictures stay compressed, so that thousands fit in memory."""

    jpeg: bytes
    png: bytes
    """`places` at half size: 0 or 1 + the index in `KINDS`; then aft and up, from 1 to 255, or 0 if
    unknown."""
    lines: dict[str, list[np.ndarray]]
    """Polylines in pixels, by layer; a tip or corner has one point. Under "doubt" no stripe is taught either
    way, and "section" is where a stripe could be added to a plain sail. Each has a "next section", towards
    which it may slide; its ends are under "section tip" or "section doubt", or else are hidden."""
    from_foot: bool | None = None
    untaught: tuple[str, ...] = field(default=())
    """Layers of which nothing is known."""

    @classmethod
    def of(
        cls,
        rgb: np.ndarray,
        places: np.ndarray,
        lines: dict[str, list[np.ndarray]],
        from_foot: bool | None = None,
        untaught: tuple[str, ...] = (),
    ) -> "Example":
        options = [cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY]
        options += [cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444]
        jpeg = cv2.imencode(".jpg", cv2.cvtColor(rgb, cv2.COLOR_RGB2BGR), options)[1].tobytes()
        return cls(
            jpeg, cv2.imencode(".png", places[::2, ::2])[1].tobytes(), dict(lines), from_foot, untaught
        )

    @property
    def hides_an_end(self) -> bool:
        def count(*names: str) -> int:
            return sum(len(self.lines.get(name, ())) for name in names)

        unsure = sum(len(one) == 1 for one in self.lines.get("doubt", ()))
        return 2 * count("stripe", "section") > count("tip", "section tip", "section doubt") + unsure

    def rgb(self) -> np.ndarray:
        return np.asarray(cv2.imdecode(np.frombuffer(self.jpeg, np.uint8), cv2.IMREAD_COLOR_RGB))

    def places(self) -> np.ndarray:
        return np.asarray(cv2.imdecode(np.frombuffer(self.png, np.uint8), cv2.IMREAD_COLOR))

    def save(self, stem: Path) -> None:
        """The JSON file appears last, and whole."""
        stem.with_suffix(".jpg").write_bytes(self.jpeg)
        stem.with_suffix(".png").write_bytes(self.png)
        lines = {name: [line.round(1).tolist() for line in some] for name, some in self.lines.items()}
        stem.with_suffix(".part").write_text(
            json.dumps({"lines": lines, "from_foot": self.from_foot, "untaught": self.untaught})
        )
        stem.with_suffix(".part").replace(stem.with_suffix(".json"))

    @classmethod
    def load(cls, stem: Path) -> "Example":
        saved = json.loads(stem.with_suffix(".json").read_text())
        lines = {name: [np.array(line, np.float32) for line in some] for name, some in saved["lines"].items()}
        jpeg, png = (stem.with_suffix(suffix).read_bytes() for suffix in (".jpg", ".png"))
        return cls(jpeg, png, lines, saved["from_foot"], tuple(saved["untaught"]))
