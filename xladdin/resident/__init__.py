"""The process that stays while the panel is open: it owns the workbook, and serves the page."""
