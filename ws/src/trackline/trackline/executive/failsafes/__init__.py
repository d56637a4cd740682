"""What can go wrong under way, and what is to be done about it."""
