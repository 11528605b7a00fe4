"""A preview: some outputs or datasets, made from only what they need."""
