"""Writes the workbook, the PDF and the web pages, and explains a figure or a difference."""
