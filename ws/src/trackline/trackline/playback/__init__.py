"""Judging a bag, and replaying it. Nothing here can reach a boat: import-linter holds it to that."""
