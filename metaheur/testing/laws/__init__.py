"""The laws, a module for each kind of part or group of methods."""
