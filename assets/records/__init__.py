"""What every extract goes through: landing, edits, a profile, and summing."""
