"""The workbook to fill in, and the result sheets."""
