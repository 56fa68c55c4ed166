# ruff: noqa: RUF001
"""Which old code page a file is in.

Statistical detectors misjudge a table with three accented letters. So each reading of those few words is tried
against the spelling of the languages that use its code page.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

_VOWELS = "aeiouyáéíóú"


@dataclass(frozen=True)
class Language:
    """`never` matches spellings that it does not have. `words` start its headers and its salmon rivers."""

    code_pages: tuple[str, ...]
    letters: str
    never: str
    words: str


_WESTERN, _CENTRAL, _BALTIC = ("cp1252", "cp850", "mac_roman"), ("cp1250", "iso8859_2"), ("cp1257",)
# Where two fit equally well, the earlier is taken.
LANGUAGES = (
    Language(
        _WESTERN,
        "àâçéèêëîïôùûüœ",
        r"è(?![^\Waeiouy]{1,2}e|[gq]u|s\b|\b)|œ[^ui]|ç(?![aou])|(?<![aeiou])[ëï]|(?<!o)ù|ê(?![tmnlpv]|ch)",
        "année|rivière|âge",
    ),
    Language(_WESTERN, "æøåé", r"(?<![jsr])ø[aeiouí]|\wæ\b", "år\\b|elv|vassdrag|antall"),
    Language(_WESTERN, "åäöüßé", r"\Aß", "år\\b|älv|vuosi|joki|jahr|fluss"),
    Language(_WESTERN, "áéíóúýþæöð", r"\bð|þ(?![aeiouyáéíóúýæöjrv])", "ár\\b|laxá|veiði"),
    Language(_WESTERN, "áéíóúñãõçâêôàèìò", rf"ñ(?![{_VOWELS}])|[èìò]\w|ç(?![aouãõ])|ê(?![smn])", "año|río"),
    Language(_CENTRAL, "ąćęłńóśźż", r"\b[ąęń]", "rok\\b|rzeka|liczba|wiek|parsęt|drwęc|wisł|słupi|łeb|łupaw"),
    Language(_CENTRAL, "áčďéěíňóřšťúůýžľĺŕôä", r"\b[ěů]", "rok\\b|řeka|rieka|počet|věk|ohře|labe\\b|ploučnic"),
    Language(_CENTRAL, "áéíóöőúüű", r"\A\Z", "év\\b|folyó"),
    Language(_CENTRAL, "čćđšž", r"\A\Z", "godina|rijeka|leto\\b"),
    Language(_BALTIC, "ąčęėįšųūž", r"\b[ęų]", "metai|upė|žeimen|šventoj|jūra|minija|neris|dubysa"),
    Language(_BALTIC, "āčēģīķļņšūž", r"\A\Z", "gads|upe\\b|salaca|gauja|venta\\b|bārta|užava|pēterup"),
    Language(_BALTIC, "äõöüšž", r"\A\Z", "aasta|jõgi|pärnu"),
    Language(("cp1251",), "абвгдеёжзийклмнопрстуфхцчшщъыьэюя", r"[a-z][а-я]|[а-я][a-z]|\b[а-я]\b", "год|река"),
)
NAMES = {"cp850": "DOS 850", "mac_roman": "Mac Roman", "iso8859_2": "ISO 8859-2"}
_SIGNS = re.compile(r"[\xa0–—…€°±µ×§«»“”‘’]|(?<=m)[²³]")


def likely_code_page(content: bytes) -> str:
    """The code page in which the bytes that are not UTF-8 spell the most plausible words."""
    lines = content.decode(errors="surrogateescape").splitlines()
    cells = (cell for line in lines if not line.isascii() for cell in re.split(r"[,;\t|]", line))
    strays = list(dict.fromkeys(cell for cell in cells if re.search("[\udc80-\udcff]", cell)))[:200]
    sample = "\n".join(strays).encode(errors="surrogateescape")
    readings = [(language, page) for language in LANGUAGES for page in language.code_pages]
    # What Windows writes is far more common than the other code pages of a language.
    readings.sort(key=lambda reading: reading[1] != reading[0].code_pages[0])
    return min(readings, key=lambda reading: _oddness(sample, content[:2000], *reading))[1]


def name_of(code_page: str) -> str:
    return NAMES.get(code_page) or code_page.replace("cp", "Windows-")


def _oddness(sample: bytes, start: bytes, language: Language, code_page: str) -> float:
    text = sample.decode(code_page, errors="replace")
    # A sign inside a word, or a capital after a small letter, is a letter of another code page.
    misplaced = len(re.findall(r"[^\W\d][\xa0…€°±µ×§«»“”‘][^\W\d]", text))
    misplaced += sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text))
    letters = _SIGNS.sub(" ", text).lower()
    foreign = [c for c in letters if not c.isascii() and c not in language.letters]
    # One file can name the rivers of several countries, so a neighbour's letter is less odd than a stray sign.
    neighbours = "".join(other.letters for other in LANGUAGES if code_page in other.code_pages)
    strangeness = sum(1 if c in neighbours else 4 for c in foreign)
    misspelt = len(re.findall(language.never, letters))
    context = f"{start.decode(code_page, errors='replace').lower()}\n{letters}"
    known = len(set(re.findall(rf"\b(?:{language.words})", context)))
    return strangeness + 2 * (misplaced + misspelt) - 1.5 * known
