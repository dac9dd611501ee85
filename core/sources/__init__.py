"""Whatever makes a network with the readers' help: examples, editing, pasting and templates."""
