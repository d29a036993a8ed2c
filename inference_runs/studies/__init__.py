"""The studies behind the manual's result tables and figures. results.py runs them."""
