"""A build, from source files to the output folder."""
