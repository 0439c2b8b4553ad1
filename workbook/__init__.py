"""The models: each lays out a workbook of live formulas."""

from workbook.catalog import ModelInfo, models, new, template
from workbook.document.latex import latex

__all__ = ["ModelInfo", "latex", "models", "new", "template"]
