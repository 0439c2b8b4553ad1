"""The models: each lays out a workbook of live formulas."""

from workbook.catalog import ModelInfo, models, new, template

__all__ = ["ModelInfo", "models", "new", "template"]
