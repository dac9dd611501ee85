"""From a table, or a stream of edges, to ties."""
