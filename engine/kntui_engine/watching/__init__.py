"""One pair that someone watches: its history, and pictures of its sites."""
