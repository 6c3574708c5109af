"""Models E1 and E2: which engineering controls and barriers to buy."""
