"""The paper's Tables 3 to 6, 8 and 10, worked out and set beside the printed ones."""

from workbook.hungary1994.tables.update import PaperTables, declare_tables, update_tables

__all__ = ["PaperTables", "declare_tables", "update_tables"]
