"""How columns are held, grouped and matched."""
