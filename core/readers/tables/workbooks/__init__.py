"""Files that hold several sheets. One file reads each format, and `sheets` decides what each sheet is for."""
