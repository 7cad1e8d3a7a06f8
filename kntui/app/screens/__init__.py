"""The screens and dialogs. They post messages to the app and never reach into it."""
