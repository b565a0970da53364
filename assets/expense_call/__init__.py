"""The expense call, through to the expense study's two summary tables."""
