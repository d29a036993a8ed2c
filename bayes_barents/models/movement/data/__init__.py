"""The grid, the forcing and the starting stocks: from stations, NetCDF files, or idealised."""
