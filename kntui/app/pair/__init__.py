"""The watched pair: its owner, the threads that compute it, and the screen that shows it."""
