"""Results and records arranged in rows and columns, and rounded. No statistics."""
