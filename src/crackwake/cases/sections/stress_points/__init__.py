"""The points of a measured residual stress, from a file's columns to the section of the part.

columns.py  which columns hold the stress and the two axes of the crack's plane
placing.py  the part's section, and where the file's origins put the points on it
checks.py   the notes on points that are unused, or that contradict the part
"""
