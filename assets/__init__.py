"""The actuarial work: a module or package for each source and each study."""
