"""Named load cases."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from .._base.schema import Positive, Schema
from .keys import flattened


class Case(Schema):
    """A `[cases.NAME]` table: the file with the keys in `remove` taken out and those in `set` changed."""

    required: Positive
    set: Annotated[dict[str, Any], BeforeValidator(lambda table: flattened(table, lambda _: False))] = Field(
        default_factory=dict
    )
    remove: tuple[str, ...] = ()
