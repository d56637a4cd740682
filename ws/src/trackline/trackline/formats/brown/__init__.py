"""The scenario files of Brown's test runner."""
