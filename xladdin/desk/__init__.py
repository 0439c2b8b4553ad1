"""An open workbook, in Excel or Calc: safe writing, Undo, and install checks."""
