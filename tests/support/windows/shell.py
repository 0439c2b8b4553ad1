"""What the add-in's VBA sees as WScript.Shell and FileSystemObject: real files and programs."""

import csv
import os
import subprocess
import uuid
from pathlib import Path
from types import SimpleNamespace

from win32api import ExpandEnvironmentStrings

from tests.support.vba import ComError


class Shell:
    def __init__(self, wait_for):
        self._wait_for = wait_for
        self.commands = []

    def Run(self, command, _style, _wait):
        self.commands.append(command)
        hidden = subprocess.CREATE_NO_WINDOW
        process = subprocess.Popen(ExpandEnvironmentStrings(command), creationflags=hidden)
        self._wait_for(lambda: process.poll() is not None, command)
        return (process.returncode + 2**31) % 2**32 - 2**31  # VBA's Long has a sign

    def ExpandEnvironmentStrings(self, text):
        return ExpandEnvironmentStrings(text)

    def Variable(self, key):
        return os.environ.get(key, "")

    def Setting(self, path, key):
        return dict(csv.reader(Path(path).read_text("mbcs").splitlines())).get(key, "")

    def FileExists(self, path):
        return os.path.isfile(path)

    Exists = FileExists

    def GetTempName(self):
        return f"{uuid.uuid4().hex}.tmp"

    def BuildPath(self, folder, name):
        return os.path.join(folder, name)

    def OpenTextFile(self, path):
        text = Path(path).read_text("mbcs") if os.path.isfile(path) else ""
        if not text:
            raise ComError("Input past end of file")
        return SimpleNamespace(ReadAll=lambda: text)

    def DeleteFile(self, path):
        try:
            os.remove(path)
        except OSError as error:
            raise ComError(error.strerror) from None
