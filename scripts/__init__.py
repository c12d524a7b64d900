"""Tools for whoever works on Crashlab. They are not part of the package."""
