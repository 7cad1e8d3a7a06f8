"""From presets, files and flags to a frozen, validated scenario."""
