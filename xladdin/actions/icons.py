"""The buttons' icons: white strokes on a coloured tile, drawn at any size."""

from __future__ import annotations

import struct
import zlib
from itertools import pairwise

import numpy as np

# Strokes on a 16 by 16 grid, between semicolons: a line through points, or "o x,y,radius".
_STROKES = {
    "solve": "5.5,4 12,8 5.5,12 5.5,4; 6.7,6 9.8,8 6.7,10 6.7,6; 7,8 9,8",
    "check": "3.8,8.5 6.8,11.5 12.3,4.8",
    "undo_solve": "6,3.5 3.5,6 6,8.5; 3.5,6 9.5,6 11.5,6.8 12.5,9 11.5,11.2 9.5,12 6,12",
    "reset": "4.5,4 4.5,12; 12,4 6.5,8 12,12 12,4",
    "new_model": "4,3 9.5,3 12,5.5 12,13 4,13 4,3; 8,6.7 8,10.3; 6.2,8.5 9.8,8.5",
    "explain": "5.2,5.8 5.8,4.2 8,3.3 10.2,4.2 10.8,5.9 10,7.4 8,8.6 8,10; o 8,12.5,0.2",
    "rebuild": "3,4 13,4 13,12 3,12 3,4; 3,8 13,8; 8,4 8,8; 5.7,8 5.7,12; 10.3,8 10.3,12",
    "mark_variables": "4,4.8 5.5,4.5 10.5,11.5 12,11.2; 11.3,4.5 4.7,11.5",
    "mark_residuals": "2.8,6.7 5.7,6.7; 2.8,9.3 5.7,9.3; "
    "10.5,4.5 12,5.2 12.7,8 12,10.8 10.5,11.5 9,10.8 8.3,8 9,5.2 10.5,4.5",
    "open_panel": "3,3.5 13,3.5 13,12.5 3,12.5 3,3.5; 3,6 13,6; 6.5,6 6.5,12.5",
    "run_scenarios": "3,12.7 13,12.7; 4.8,12 4.8,8.5; 8,12 8,3.7; 11.2,12 11.2,6.3",
    "load_scenario": "8,3 8,9.5; 5.3,7 8,9.7 10.7,7; 3.5,10 3.5,12.7 12.5,12.7 12.5,10",
    "swap": "3.5,5.5 12.5,5.5; 10.5,3.5 12.5,5.5 10.5,7.5; 12.5,10.5 3.5,10.5; "
    "5.5,8.5 3.5,10.5 5.5,12.5",
    "elasticities": "11.8,3.8 4.2,12.2; o 5,5,1.6; o 11,11,1.6",
    "decompose": "o 8,8,5; 8,3 8,8 12.3,10.5; 8,8 3.7,10.5",
    "sensitivity": "3,4.5 13,4.5; 4.8,8 11.2,8; 6.5,11.5 9.5,11.5; 8,2.8 8,13.2",
    "sweep": "3.3,3.3 3.3,12.7 12.7,12.7; 5.7,10 7,7 9,5.2 12.5,4.3",
    "balance_selection": "8,3.3 8,12.7; 5.5,12.7 10.5,12.7; 4.3,5 11.7,5; "
    "4.3,5 2.7,9.3 5.9,9.3 4.3,5; 11.7,5 10.1,9.3 13.3,9.3 11.7,5",
    "update_travel_times": "o 8,8,5; 8,5.2 8,8.2 10.2,9.5",
}
_GRID = 16
_PEN_RADIUS = 0.68
_CORNER_RADIUS = 3.0


def icon(name: str, colour: str, pixels: int) -> bytes:
    """A square PNG."""
    # Points of the plane are complex numbers.
    steps = (np.arange(pixels) + 0.5) * _GRID / pixels
    points = steps + 1j * steps[:, None]

    def coverage(distance: np.ndarray) -> np.ndarray:
        return np.clip(0.5 - distance * pixels / _GRID, 0, 1)[..., None]

    near, far = _CORNER_RADIUS, _GRID - _CORNER_RADIUS
    core = points.real.clip(near, far) + 1j * points.imag.clip(near, far)
    tile = coverage(abs(points - core) - _CORNER_RADIUS)
    distances = [_distance(stroke, points) for stroke in _STROKES[name].split("; ")]
    ink = coverage(np.min(distances, axis=0) - _PEN_RADIUS)
    rgb = 255 * ink + np.array(list(bytes.fromhex(colour))) * (1 - ink)
    return _png(np.dstack([rgb, 255 * tile]).round().astype(np.uint8))


def _distance(stroke: str, points: np.ndarray) -> np.ndarray:
    if stroke.startswith("o "):
        x, y, radius = map(float, stroke[2:].split(","))
        return abs(abs(points - complex(x, y)) - radius)
    corners = [complex(*map(float, pair.split(","))) for pair in stroke.split()]
    to_segments = [
        abs(points - start - (end - start) * ((points - start) / (end - start)).real.clip(0, 1))
        for start, end in pairwise(corners)
    ]
    return np.min(to_segments, axis=0)


def _png(rgba: np.ndarray) -> bytes:
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = struct.pack(">IIBBBBB", len(rgba), len(rgba), 8, 6, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in rgba))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT" + rows) + chunk(b"IEND")
