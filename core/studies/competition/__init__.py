"""Several vendors in one network: clients locked in to one of them, or free to switch."""
