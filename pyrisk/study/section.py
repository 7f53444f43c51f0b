"""The base of every table in a study file."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    def gives(self, key: str) -> bool:
        """Whether the user wrote the key, as against its being a default."""
        return key in self.model_fields_set

    def given_of(self, *keys: str) -> set[str]:
        return {key for key in keys if getattr(self, key) is not None}
