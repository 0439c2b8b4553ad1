"""One function a ribbon button, shared by Excel and Calc."""
