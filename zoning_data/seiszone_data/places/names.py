"""Keys under which different spellings of one place name meet."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import product

_TOWN_WORDS = "г|гор|город|ш|шаар|шаары|қ|қала|қаласы|g|gorod|city|town"
_VILLAGE_WORDS = "с|сел|село|п|пос|посёлок|поселок|пгт|аул|айыл|айылы|ауыл|ауылы|кишлак|s|selo|village"
_WORDS = f"{_TOWN_WORDS}|{_VILLAGE_WORDS}"
_PREFIX = re.compile(rf"^({_WORDS})(?:\.\s*|\s+)(?=\S)")
_SUFFIX = re.compile(rf"(?<=\S)\s+({_WORDS})\.?$")
_NAMED_AFTER = re.compile(r"^(?:им\.\s*|(?:им|имени|imeni)\s+)|\s+(?:атында[гғ]ы|atyndag[yi]|номидаги|nomidagi)$")
_AREA_WORDS = re.compile(
    r"\b(район\w*|р-н|област\w*|облус\w*|облыс\w*|обл|аудан\w*|district|region|oblast|ra[yi]on)\b\.?",
    re.IGNORECASE,
)

_NOT_SOUNDED = re.compile(r"[\W_ь]")
_NOT_LATIN = re.compile("[^a-z0-9]")
_TO_RUSSIAN = str.maketrans("ёөүұңқғәіһўҳэйъi", "еоуункгаихухеиьи")
_TO_LATIN = str.maketrans(
    dict(zip("абвгдезийклмнопрстуфхыэөүұңқғәіһўҳж", "abvgdeziiklmnoprstufhieouunkgaihuhj", strict=True))
    | {"ц": "ts", "ч": "ch", "ш": "sh", "щ": "sh", "ю": "iu", "я": "ia", "ё": "io", "ь": "", "ъ": ""}
    | {"ş": "sh", "ç": "ch", "š": "sh", "č": "ch", "ž": "j", "ı": "i", "ə": "a", "ŋ": "n", "ë": "io"}
)
# What romanisations disagree on, in the order in which it is folded away.
_FOLDS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        ("d?zh|dj", "j"), ("kh|x", "h"), ("q", "k"), ("gh", "g"), ("shch", "sh"), ("w", "v"), ("y", "i"),
        ("ng", "n"), ("i+(?=[aeou])", ""), (r"([a-z])(?=\1)", ""),
    ]
]  # fmt: skip


def split_kind(name: str) -> tuple[str, bool]:
    """The name without "г." or "с.", and whether that word called it a town."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    match = _PREFIX.search(text) or _SUFFIX.search(text)
    if not match:
        return text, False
    return text[: match.start()] + text[match.end() :], match[1] in _TOWN_WORDS.split("|")


def is_cyrillic(name: str) -> bool:
    return re.search("[\u0400-\u04ff]", name) is not None


def _bare(name: str) -> str:
    return _NAMED_AFTER.sub("", unicodedata.normalize("NFKC", name).casefold().strip())


def cyrillic_key(name: str) -> str:
    """Ignores case, punctuation, the soft sign, and the letters that a Russian keyboard lacks."""
    return _NOT_SOUNDED.sub("", _bare(name).translate(_TO_RUSSIAN)).replace("дж", "ж")


def _in_latin(name: str) -> str:
    return _NOT_LATIN.sub("", unicodedata.normalize("NFKD", _bare(name).translate(_TO_LATIN)))


def _folded(letters: str) -> str:
    for pattern, replacement in _FOLDS:
        letters = pattern.sub(replacement, letters)
    return letters


def latin_key(name: str) -> str:
    """A coarser key, shared by a name's Cyrillic and romanised forms.

    >>> {latin_key(name) for name in ("Джалал-Абад", "Jalal-Abad", "Zhalalabad")}
    {'jalalabad'}
    """
    return _folded(_in_latin(name))


def latin_key_of_each(names: Sequence[str]) -> list[str]:
    """The same for thousands of names, which are folded together as the lines of one text.

    >>> latin_key_of_each(["Джалал-Абад", "北京", "", "Osh"])
    ['jalalabad', '', '', 'osh']
    """
    return _folded("\n".join(map(_in_latin, names))).split("\n") if names else []


def latin_keys(names: Iterable[str]) -> set[str]:
    """The keys of those names that have one. A name in Arabic or Chinese letters has none."""
    return set(map(latin_key, names)) - {""}


def short_key(name: str) -> str:
    """The key of a name of two words without the first, or "" if too little is left.

    >>> short_key("Верхний Орок"), short_key("Орок"), short_key("Кара-Суу")
    ('orok', '', '')
    """
    words = re.split(r"[-\s]+", name.strip())
    key = latin_key(words[-1])
    return key if len(words) == 2 and len(key) >= 4 else ""


def spellings(name: str) -> set[str]:
    """A listed name as it may be typed: ё as е or о, and without a remark in brackets."""
    typed = name.casefold()
    if "ё" not in typed and "(" not in typed:
        return {typed}
    forms = {typed, re.sub(r"\s*\(.*\)", "", typed)}
    return {form.replace("ё", vowel) for form, vowel in product(forms, "ёео")}


def split_areas(text: str) -> tuple[str, list[str]]:
    """A place's name, and the oblast, district or council that may follow it after a comma or in brackets."""
    name, *areas = re.split(r"[,;()]", text)
    return name, [area for area in areas if area.strip()]


def area_key(area: str) -> str:
    """The key of an area's name, without the word for its kind."""
    return latin_key(split_kind(_AREA_WORDS.sub("", area))[0])


def starts_any(area: str, names: Iterable[str]) -> bool:
    """Whether one of the names starts with that of an area."""
    key = area_key(area)
    return any(latin_key(name).startswith(key) for name in names)
