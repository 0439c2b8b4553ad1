"""Travel times between regions after new links are added: a data action, like balancing."""

from pysolver.network.travel import Journey, TravelUpdate, travel_times

__all__ = ["Journey", "TravelUpdate", "travel_times"]
