"""Whether what was delivered is whole, and on the filing's basis."""
