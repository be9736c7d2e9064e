"""What the user describes: frozen classes that are the file's schema, its validation and the Python API at once."""
