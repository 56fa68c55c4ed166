"""The spawners that a river needs."""
