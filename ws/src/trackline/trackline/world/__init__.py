"""Charts, contacts, missions and coverage."""
