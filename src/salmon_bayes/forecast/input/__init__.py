"""Tables and options -> each stock's counts and predictors, by return year."""
