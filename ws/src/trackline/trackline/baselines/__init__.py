"""Simple methods to compare against, loaded only when a setting chooses one."""
