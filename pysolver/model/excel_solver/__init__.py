"""The model that Excel Solver or OpenSolver saved in a workbook."""
