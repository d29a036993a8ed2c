"""From the tidy tables to arrays by survey year. `history.py` joins the parts."""
