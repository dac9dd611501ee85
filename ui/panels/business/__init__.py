"""The Renewals, Business case and Insurer pages."""
