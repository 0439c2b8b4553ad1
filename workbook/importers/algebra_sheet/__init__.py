"""Read the sheet Algebra, and lay a workbook out from it again."""

from workbook.importers.algebra_sheet.reading import read_algebra

__all__ = ["read_algebra"]
