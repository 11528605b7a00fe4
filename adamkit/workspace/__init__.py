"""The output folder and the run that writes it: manifest, lock, progress and processes."""
