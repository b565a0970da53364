"""The expense study, and the loading that the other studies take from it."""

ORDER = ("production", "adjustment", "discount", "uncollectible", "loading")
