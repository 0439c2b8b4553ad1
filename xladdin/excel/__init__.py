"""The Excel add-in: building and installing it, and the Desk that works through xlwings."""
