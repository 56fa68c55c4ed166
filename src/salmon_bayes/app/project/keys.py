"""The keys of the choices that several steps use, and the values that have a meaning."""

STOCK = "returns/stock"
FISH_PER_COUNT = "returns/fish_per_count"
UNITS = {"1": "Single fish", "1000": "Thousands of fish", "1000000": "Millions of fish"}

LIMIT_KIND = "limit/kind"  # one of `fields.LIMITS`, or FIT
FIT, FIT_FOLDER = "fit", "limit"
FIT_UNIT = "limit/fish_per_count"
FIT_POINT, FIT_SHARE = "river/fit_point", "river/fit_share"

TOGETHER = "river/together"  # "yes" if all ages are one group
SPARED = "river/spared/"  # followed by a group that is not fished
SAMPLES = "samples/file"
MORE = "river/more"

CHANCE, QUOTA = "advice/chance", "advice/quota"
QUOTA_YEAR = "advice/quota_year"  # the year for which the quota was chosen

# The beginnings of the keys that belong to one stock of the file.
OF_ONE_STOCK = ("river/", "limit/", "samples/", "ages/", QUOTA)
