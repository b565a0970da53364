"""The workbook, the PDF, the web page, and the explanation of a figure or of a difference."""
