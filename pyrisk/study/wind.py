"""A study's [wind]: one wind, or a rose of them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pyrisk.study.section import Section


class OneWind(Section):
    from_deg: Annotated[float, Field(ge=0, le=360)] = 225
    speed_ms: Annotated[float, Field(gt=0, le=60)] = 5
    stability: Literal["A", "B", "C", "D", "E", "F"] = "D"


class Petal(OneWind):
    from_deg: Annotated[float, Field(ge=0, le=360)]
    share: Annotated[float, Field(ge=0, le=100)]


class Wind(OneWind):
    rose: Annotated[list[Petal], Field(min_length=1, max_length=1000)] | None = None
    sector_deg: Annotated[float, Field(ge=0, le=360)] | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.rose and self.gives("from_deg"):
            raise ValueError("takes either from_deg or a rose")
        total = sum(petal.share for petal in self.rose or ())
        if self.rose and not (0.98 <= total <= 1.02 or 98 <= total <= 102):
            raise ValueError(f"has a rose whose shares sum to {total:g}. Make that 1 or 100, with calms shared out")
        return self

    @property
    def winds(self) -> list[Petal]:
        """Those that blow. A petal with no speed or stability takes the section's."""
        petals = self.rose or [Petal(from_deg=self.from_deg, share=1)]
        return [
            petal.model_copy(
                update={key: getattr(self, key) for key in ("speed_ms", "stability") if not petal.gives(key)}
            )
            for petal in petals
            if petal.share
        ]

    @property
    def shares(self) -> list[float]:
        total = sum(wind.share for wind in self.winds)
        return [wind.share / total for wind in self.winds]

    @property
    def weathers(self) -> list[tuple[float, str]]:
        """The distinct speeds and stabilities."""
        return list(dict.fromkeys((wind.speed_ms, wind.stability) for wind in self.winds))

    @property
    def weather_numbers(self) -> list[int]:
        """For each wind, from 1."""
        weathers = self.weathers
        return [weathers.index((wind.speed_ms, wind.stability)) + 1 for wind in self.winds]

    @property
    def sector(self) -> float:
        """The angle over which each wind is spread. Unless given, that between four or more even directions."""
        if self.sector_deg is not None:
            return self.sector_deg
        bearings = sorted({petal.from_deg % 360 for petal in self.rose or ()})
        gaps = [(after - before) % 360 for before, after in zip(bearings, bearings[1:] + bearings[:1], strict=True)]
        return 360 / len(gaps) if len(gaps) >= 4 and max(gaps) - min(gaps) < 1.5 else 0
