"""The widgets that make up the screens. A widget only draws what it is given."""
