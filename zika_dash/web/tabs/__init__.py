"""What the tabs beyond Explore and Chance show."""
