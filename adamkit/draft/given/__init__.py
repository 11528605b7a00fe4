"""A draft of the outputs of finished ADaM."""
