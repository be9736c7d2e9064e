"""What a key is called in plain words, its unit and its help: the one source for the schema, reports and charts."""

from dataclasses import dataclass

from .units import Units

LENGTH, STRESS, FORCE, UNIT_WEIGHT = "{0.length}", "{0.stress}", "{0.force}", "{0.unit_weight}"
WHOLE_FORCE, MASS, SOIL_VOLUME = "{0.whole_force}", "{0.mass}", "{0.soil_volume}"
"""Units that depend on the file's system."""


@dataclass(frozen=True)
class About:
    """Goes in a key's `Annotated[…]`, beside its type."""

    label: str
    unit: str = ""
    help: str = ""

    def unit_in(self, units: Units) -> str:
        return self.unit.format(units)
