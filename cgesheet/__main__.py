"""`python -m cgesheet`, for a machine where the `cgesheet` command is not on PATH."""

import sys

from xladdin.cli.main import command

if __name__ == "__main__":
    sys.exit(command())
