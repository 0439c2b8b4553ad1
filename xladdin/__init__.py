"""The front doors: the command line, the Excel ribbon and the LibreOffice extension."""

__all__: list[str] = []
