"""The public verbs. Each opens a book, runs a solve or a study, and writes the result."""
