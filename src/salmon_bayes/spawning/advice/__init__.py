"""The catch that a river can spare."""
