"""Many solves of one compiled workbook. Nothing here opens or writes a book."""
