"""The keys of the choices that several steps use, and the values that have a meaning."""

STOCK = "returns/stock"
FISH_PER_COUNT = "returns/fish_per_count"
UNITS = {"1": "Single fish", "1000": "Thousands of fish", "1000000": "Millions of fish"}

LIMIT_KIND = "limit/kind"  # one of `fields.LIMITS`, or FIT
FIT, FIT_FOLDER = "fit", "limit"
FIT_UNIT = "limit/multiplier"  # the single fish or eggs, of the whole river, in one of the fit's numbers
FIT_POINT, FIT_SHARE = "river/fit_point", "river/fit_share"

COUNTED, RUNS_FOLDER = "runs/counted", "runs"
SEASON_DAY, COUNTER = "season/on", "season/counter"

TOGETHER = "river/together"  # "yes" if all ages are one group
SPARED = "river/spared/"  # followed by a group that is not fished
SAMPLES = "samples/file"
MORE = "river/more"

CHANCE, QUOTA = "advice/chance", "advice/quota"
QUOTA_YEAR = "advice/quota_year"  # the year, or the day of the season, for which the quota was chosen

# The beginnings of the keys that belong to one stock of the file.
OF_ONE_STOCK = ("river/", "limit/", "samples/", "ages/", "season/stock", COUNTER, QUOTA)
