"""Currents: as described, as forecast and as learnt."""
