"""What the analyses that fit a model share."""
