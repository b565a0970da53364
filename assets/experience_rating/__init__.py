"""Experience rating: expected loss factors, plan parameters, Table A and Table B."""
