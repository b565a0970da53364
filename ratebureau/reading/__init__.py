"""The one reader of tables and extracts, however they were saved."""
