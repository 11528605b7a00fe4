"""`adamkit compare`: which files meet, by which keys, and the views of what was found."""
