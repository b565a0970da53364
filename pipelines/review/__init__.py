"""The review page, where the actuary makes selections and sees their effect at once."""
