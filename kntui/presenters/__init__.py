"""A presenter turns the result of one kind of study into charts and words, and says how to move about in it."""
