"""One workbook's bytes in, and its outputs safely to disk."""
