"""The LibreOffice Calc extension: building and installing it, and the Desk that talks to it."""
