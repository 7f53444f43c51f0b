"""The edge of a zone on the ground. Every zone is symmetric about the wind's axis."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats


@dataclass(frozen=True)
class Outline:
    """Points along one side of it; none where its level is never reached."""

    x: Floats
    y: Floats
    cut_off: bool = False  # it goes on beyond the model's range

    @classmethod
    def empty(cls) -> "Outline":
        return cls(np.empty(0), np.empty(0))

    @classmethod
    def circle(cls, centre_m: float, radius_m: float) -> "Outline":
        angles = np.linspace(np.pi, 0, 33 if radius_m > 0 else 0)
        return cls(centre_m + radius_m * np.cos(angles), radius_m * np.sin(angles))

    def __bool__(self) -> bool:
        return bool(len(self.x))

    def __or__(self, other: "Outline") -> "Outline":
        return Outline(np.append(self.x, other.x), np.append(self.y, other.y), self.cut_off or other.cut_off)

    @property
    def extent(self) -> tuple[float, float, float]:
        """Its least and greatest x, and its greatest y."""
        return (float(self.x.min()), float(self.x.max()), float(self.y.max())) if self else (0, 0, 0)

    @property
    def reach_m(self) -> float:
        """The distance from the release to its farthest point."""
        return float(np.hypot(self.x, self.y).max(initial=0))

    @property
    def ellipse(self) -> tuple[float, float, float]:
        """Half-axes along and across the wind, and the centre's x, of the ellipse that has the same extent."""
        near, far, half_width = self.extent
        return (far - near) / 2, half_width, (far + near) / 2
