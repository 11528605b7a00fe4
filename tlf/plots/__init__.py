"""The plots of a study file: a file here for each, which is all that registers it.

They draw results, and compute none. Arms differ in more than hue, so they print in grey.
"""
