"""Write a ResultSheet into a file: its cells, styles and native charts."""
