"""The screens and dialogs. A screen posts messages to the app and never reads or changes the app's state."""
