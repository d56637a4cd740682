"""Other vessels, and the geometry of meeting them."""
