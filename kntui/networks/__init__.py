"""Networks of one's own: the public `Network`, and the files that hold one."""
