"""Alerts: what each says, the channels that it goes to, and its sending."""
