"""The cheapest zone and dose that make a slope safe."""
