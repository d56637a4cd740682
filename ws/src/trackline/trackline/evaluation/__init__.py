"""Figures, reports and output folders: of a run, a campaign, a check, a route or a fleet's plan."""
