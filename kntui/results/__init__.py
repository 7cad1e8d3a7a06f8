"""The presenters, each of which turns one study's result into charts and text, and provides a cursor for it."""
