"""The dashboard: Dash pages, and the route that redraws them."""
