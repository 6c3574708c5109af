"""Lay out pages of text, tables and charts as the styled sheets of a new workbook."""
