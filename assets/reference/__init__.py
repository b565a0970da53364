"""What several studies share: the filing's date, and the tables of classes and carriers."""
