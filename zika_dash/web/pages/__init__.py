"""The fixed frame of each page."""
