"""What the spatial models share in reading a table of regions."""

from __future__ import annotations

import numpy as np

from pysolver.common.arrays import Floats
from pysolver.errors import BadInput
from pysolver.keys.vocabulary import RESERVED_HEADINGS
from pysolver.tables import Record

_EARTH_RADIUS = 6371
_UNUSABLE_IN_KEYS = set("[]*?~")


def require_usable_label(record: Record, column: str) -> None:
    name = record.text(column)
    if name.casefold() in RESERVED_HEADINGS or _UNUSABLE_IN_KEYS & set(name):
        raise BadInput(
            f"{record.where(column)}: {name!r} cannot stand in a key such as "
            f"Y[{column.lower()}]. Give this {column.lower()} another name."
        )


def great_circle_km(latitude: Floats, longitude: Floats) -> Floats:
    """Between each pair of places."""
    north, east = np.radians(latitude), np.radians(longitude)
    haversine = (
        np.sin((north[:, None] - north) / 2) ** 2
        + np.cos(north[:, None]) * np.cos(north) * np.sin((east[:, None] - east) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
