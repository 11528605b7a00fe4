"""From a printed number back to the records behind it, in the terminal and in index.html."""
