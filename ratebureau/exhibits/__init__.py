"""Tables whose lines are declared once, then computed, traced and printed from that declaration."""
