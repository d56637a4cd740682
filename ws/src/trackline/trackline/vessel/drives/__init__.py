"""One file for each kind of drive: its figures, its abilities and its equations of motion."""
