"""Current forecasts in NetCDF, as people download them."""
