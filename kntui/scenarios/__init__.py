"""Turning presets, files and flags into a frozen, validated scenario."""
