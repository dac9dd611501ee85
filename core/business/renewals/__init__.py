"""A plan in time: when each price changes, what each month and year earns, and who may leave."""
