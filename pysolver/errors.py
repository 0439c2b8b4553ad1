"""The mistakes and failures that a user can meet. Each message says where and what to do."""


class CgesheetError(Exception):
    """Base of every error that is meant for the user."""

    exit_status = 2


class BadInput(CgesheetError):
    """Something that the user gave cannot be used. Exit status 2."""


class FileError(BadInput):
    """A file is missing, damaged, of the wrong kind, or cannot be written."""


class LimitError(BadInput):
    """A workbook is past one of the stated limits on size or nesting."""


class ModelError(BadInput):
    """The workbook's formulas or names do not state a system that can be solved."""


class UnknownKey(BadInput):
    """No cell has this key."""


class NoSolution(CgesheetError):
    """The input is well formed, but no answer was found. Exit status 1."""

    exit_status = 1
