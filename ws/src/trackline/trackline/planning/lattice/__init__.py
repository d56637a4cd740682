"""Manoeuvres in tight water: anytime search on a state lattice (Grogan 2019)."""
