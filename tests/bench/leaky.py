"""The two leaky guides, and grids for them. Lengths are in um."""
from dataclasses import dataclass
from typing import Any

import numpy as np

WAVELENGTH = 1.55
K = 2 * np.pi / WAVELENGTH


@dataclass
class Guide:
    bottom: float  # of a core of 0.5 by 0.22
    guess: float
    radius: float = np.inf

    def eps(self, x: Any, y: Any) -> Any:
        core = (abs(x) < 0.25) & (y > self.bottom) & (y < self.bottom + 0.22)
        if np.isfinite(self.radius):
            return np.where(core, 12.08, 2.085)
        return np.where(core | (y < -1), 3.5 ** 2, np.where(y < 0, 1.45 ** 2, 1.0))


GUIDES = {"leaky": Guide(0, 2.4), "bend": Guide(-0.11, 2.45, 2)}


@dataclass
class Grid:
    """Cells grow from the core's sides, and an absorber lies only where waves leave."""
    first: float
    growth: float
    size: float  # the largest
    margin: float  # from the core to the walls
    gap: float  # from the core to the absorber
    layer: float = 0  # its thickness, which the library chooses itself

    def away(self, length: float, first: float) -> Any:
        steps = [first] if length > 0 else []
        while sum(steps) < length:
            steps.append(min(self.growth * steps[-1], self.size))
        return np.cumsum(steps) * length / (sum(steps) or 1)

    def lines(self, low: float, high: float, before: list[float], after: list[float]) -> str:
        """Through the core's sides, and those of the slabs of these thicknesses next to it."""
        half = self.away((high - low) / 2, self.first)[:-1]
        lines = [low, high, *(low + half), *(high - half)]
        for start, sign, slabs in ((low, -1, before), (high, 1, after)):
            for k, thickness in enumerate(slabs):
                lines += list(start + sign * self.away(thickness, self.size if k else self.first))
                start += sign * thickness
        return ",".join(f"{line:.12g}" for line in sorted(lines))

    def job(self, task: str) -> dict[str, object]:
        low, inner = GUIDES[task].bottom, min(self.margin, 0.6)
        wall, leak = [self.margin], [self.gap, self.layer]
        sides = (wall, wall, leak, [inner]) if task == "leaky" else ([inner], leak, wall, wall)
        return {"xs": self.lines(-0.25, 0.25, *sides[:2]),
                "ys": self.lines(low, low + 0.22, *sides[2:]),
                "start": -self.gap if task == "leaky" else 0.25 + self.gap, "layer": self.layer}


def read_grid(job: dict[str, str]) -> tuple[Any, Any, float]:
    """The lines along x and y, and where the absorber begins."""
    xs, ys = (np.array(job[name].split(","), float) for name in ("xs", "ys"))
    return xs, ys, float(job["start"])
