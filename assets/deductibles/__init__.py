"""Small deductibles: loss elimination ratios and premium credits."""
