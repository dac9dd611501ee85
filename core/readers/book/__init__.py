"""The client table: its columns' roles, and its join with the ties."""
