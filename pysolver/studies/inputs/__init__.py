"""What a user types to describe a study: the Scenarios, Dynamics and Uncertainty sheets."""
