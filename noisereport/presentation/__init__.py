"""Every sentence and table that a user sees, and the JSON."""
