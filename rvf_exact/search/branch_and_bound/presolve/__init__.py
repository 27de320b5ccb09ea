"""Other columns and rows for the same frontier."""
