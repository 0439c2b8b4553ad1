"""The models that cgesheet ships, as workbooks of live formulas."""
