"""The Platypus Lutra's serial protocol, as firmware 4.2 speaks it."""
