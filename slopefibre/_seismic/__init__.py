"""Earthquakes: how far a sliding mass moves, given its yield acceleration."""
