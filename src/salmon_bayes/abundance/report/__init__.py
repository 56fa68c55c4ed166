"""What is said and drawn about the runs."""
