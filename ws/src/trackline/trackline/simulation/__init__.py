"""The simulated world, the autonomy in one process, and the lockstep runner that joins them."""
