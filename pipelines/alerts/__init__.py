"""Writes alerts, and sends them to the recipients of each channel."""
