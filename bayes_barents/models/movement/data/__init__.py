"""The grid, the sea and the starting stocks: from stations, NetCDF files or a sketch."""
