"""Importing this registers the plot of every result."""

from . import fields, flow, footing, history, repair, result, study, veneer

__all__ = ["fields", "flow", "footing", "history", "repair", "result", "study", "veneer"]
