"""The members, their Kalman filter, and how they are weighed. Start with `members.py`."""
