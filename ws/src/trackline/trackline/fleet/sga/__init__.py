"""Stochastic gradient ascent for a team of weakly propelled vehicles (Jones 2020, chapter 3)."""
