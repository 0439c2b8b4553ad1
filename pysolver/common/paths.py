"""What may name a file."""

from __future__ import annotations

import os

FilePath = str | os.PathLike[str]
