"""From a ledger's lines to customers, with their contracts and their own rows."""
