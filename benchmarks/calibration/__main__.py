import argparse

from benchmarks import calibration
from benchmarks.calibration.harness import coverage, ranks, uniformity


def main():
    cases = calibration.all_cases()
    parser = argparse.ArgumentParser(description=calibration.__doc__)
    parser.add_argument("models", nargs="*", default=list(cases))
    parser.add_argument("--sets", type=int, default=200)
    parser.add_argument("--wrong-sets", type=int, default=200)
    arguments = parser.parse_args()
    for case in arguments.models:
        for wrong, sets in ((False, arguments.sets), (True, arguments.wrong_sets)):
            places, divergences = ranks(cases[case], sets, wrong)
            print(
                f"{case}, {'wrong' if wrong else 'right'} likelihood: {sets} sets, {places.shape[1]} parameters, 90% "
                f"intervals cover {coverage(places):.1%}, p = {uniformity(places):.2g}, {divergences} divergences",
                flush=True,
            )


if __name__ == "__main__":
    main()
