"""From what any kind of world file says, and what is given beside it, to a scenario."""
