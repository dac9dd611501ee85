"""A table with one row a client, and how it joins the ties."""
