"""The buttons, their icons, and one function for each, shared by Excel and Calc."""
