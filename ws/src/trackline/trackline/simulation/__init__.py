"""The simulated world and the lockstep runner."""
