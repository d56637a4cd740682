"""What `trackline campaign` writes."""
