"""The standard single-country model of Lofgren, Harris and Robinson (2002), on any SAM."""
