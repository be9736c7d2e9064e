"""Shear strength: soil envelopes, and a soil together with its fibres."""
