"""The user's own networks: the public `Network` class, and the readers and the writer of network files."""
