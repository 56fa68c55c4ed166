"""Tables -> each stock's broods, runs and rivers."""
