"""What every layer shares: array types, errors, units, limits and the base of the input classes."""
