"""Routes of least energy through currents: energy-efficient stochastic trajectory optimisation."""
