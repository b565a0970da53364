"""Tests that what was delivered is whole, and on the filing's basis. It reads only the extracts' profiles."""
