"""What every report is made of: markup, plots, maps and wording."""
