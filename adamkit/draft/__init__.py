"""Drafting a study from a folder of SDTM."""
