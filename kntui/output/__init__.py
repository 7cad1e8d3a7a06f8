"""Writing results as text, data files and figures, and showing and saving a study's progress."""
