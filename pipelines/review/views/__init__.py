"""Gathers what each view of the page shows. Every figure is formatted here, and none in the browser."""
