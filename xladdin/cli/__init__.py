"""The `cgesheet` command. Each module adds its verbs to the parser."""
