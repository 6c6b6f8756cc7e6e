"""The base class of the immutable records that are stored or sent."""

from typing import dataclass_transform

from msgspec import Struct, field


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
class Value(Struct, frozen=True, array_like=True, gc=False):
    """An immutable record, stored as a JSON array.

    Stored markets depend on the order of fields. Add a field at the end, with a default.
    """
