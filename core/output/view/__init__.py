"""The browser's code, which paints the maps and the first screen in the app and in a saved page."""
