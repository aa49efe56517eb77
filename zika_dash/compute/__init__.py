"""The cached layer between the pages and the engine, and its limits on work."""
