"""Spawning targets for a 95% chance, and the advice that the data before 1977 would have given."""

from pathlib import Path

from salmon_bayes import spawning

if __name__ == "__main__":
    river = Path(__file__).with_name("miramichi.toml")
    print(spawning.targets(river, probabilities=[0.95]).table("targets"))
    print(spawning.advise(river, year=1977))
