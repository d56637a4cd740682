"""Users' text, YAML, JSON and XML, read so that a fault can be given its line."""
