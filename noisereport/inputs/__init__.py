"""The plant as the user describes it: its fields, their validation, and its fingerprint."""
