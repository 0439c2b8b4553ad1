"""The page in the browser: its server, the fixed verbs that it may ask for, and its files."""
