"""Strip footings: by the bearing capacity equation, and by stress characteristics."""
