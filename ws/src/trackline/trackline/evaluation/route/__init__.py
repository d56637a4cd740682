"""What `trackline route` writes."""
