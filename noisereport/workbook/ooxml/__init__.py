"""Add sheets to a user's workbook at the level of its zip package.

Spreadsheet libraries drop whatever they do not model when they save a file, cached formula
values included. Here the user's parts are never parsed and written again, but copied.
"""
