"""The program's version and the newest slope file format that it reads."""

__version__ = "0.1.0"
FORMAT = 1
