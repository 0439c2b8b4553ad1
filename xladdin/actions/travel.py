"""The button that turns a list of road links into new travel times."""

from __future__ import annotations

from pysolver.network import travel_times
from xladdin.desk.protocol import Desk, Outcome


def update_travel_times(desk: Desk) -> Outcome:
    desk.progress("Finding the shortest paths")
    return Outcome(f"{travel_times(desk).summary()}\nRun the scenarios to see what they change.")
