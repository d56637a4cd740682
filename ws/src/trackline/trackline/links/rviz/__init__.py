"""What RViz is shown, and what its goal tool does."""
