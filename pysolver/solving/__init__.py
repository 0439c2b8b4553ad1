"""One solve: the search, the rescue when Newton's method fails, and the verdict."""
