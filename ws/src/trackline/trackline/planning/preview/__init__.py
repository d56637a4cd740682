"""A mission worked through before it is sailed."""
