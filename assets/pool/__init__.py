"""The residual market pool's call, through to its experience by policy year."""
