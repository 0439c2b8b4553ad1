"""Járosi's spatial model GMR: regions that trade, over years, with migration."""
