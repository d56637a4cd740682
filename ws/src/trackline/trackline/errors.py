"""Errors whose message is meant for the user."""


class InputError(ValueError):
    """A file, setting or mission is unusable. The message names the place and the cause."""


class CommandRefusedError(RuntimeError):
    """An operator's command does not apply in the present state. The message says why."""
