"""A vendor's exports: ledgers, histories, renewal logs, costs and returned plans."""
