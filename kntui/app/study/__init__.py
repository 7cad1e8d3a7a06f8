"""The screen of a study, and the thread that runs it."""
