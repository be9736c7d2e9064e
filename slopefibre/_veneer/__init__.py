"""Veneers: a thin cover that slides on a plane. Every number in the calculation may be an array."""
