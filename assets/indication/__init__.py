"""The rate indication: trend, trended loss ratios, and the changes in rates and loss costs."""

ORDER = ("rate_level", "inputs", "trend")
