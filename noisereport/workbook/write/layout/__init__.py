"""Lay out pages of text, grids and charts as the styled sheets of a new workbook."""
