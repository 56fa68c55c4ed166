"""The season's total, from the forecast before it and the days counted so far."""
