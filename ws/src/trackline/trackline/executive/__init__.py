"""The mission state machine."""
