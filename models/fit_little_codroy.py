"""The transition model, with looser parr totals than little-codroy.toml states."""

from pathlib import Path

from salmon_bayes import transitions

if __name__ == "__main__":
    result = transitions.fit(Path(__file__).with_name("little-codroy.toml"), priors={"parr_total_sd": 0.3})
    print(result.summary().query("name == 'survival'"))
