"""Charts from files: S-57, GeoTIFF bathymetry, Nav2 maps and GeoJSON land."""
