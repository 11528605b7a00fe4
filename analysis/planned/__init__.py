"""The analyses that a study declares: a file here for each, which is all that registers it.

`core` has what they share, `checks` what warns of misleading records, and `models` the bases of
those that fit a model. Only `analysis.Analysis` is public.
"""
