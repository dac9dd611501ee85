"""What the picture of a network shows: positions, colours and legends. The browser only paints it."""
