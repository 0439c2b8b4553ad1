"""What the Excel and Calc add-ins share: safe writing, the record for Undo, and install checks."""
