"""What all analyses share: their keys, subjects, records and statistics."""
