"""A stand-in for Excel that other processes reach over real COM. For Windows, or Wine."""
