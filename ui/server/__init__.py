"""What all visitors share: the server, its cache and its bounds on memory."""
