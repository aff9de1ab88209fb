"""What a heading says about its column: its likely role, and its units."""

import re
from functools import lru_cache

from .sheets.cells import key

# Names that mean a role outright, the most usual first.
NAMES = {
    "stage": "stage stages class stageclass lifestage state",
    "age": "age x ageclass agex agegroup",
    "fate": "fate nextstage stagenext",
    "individual": "plant individual id tag animal plantid individualid animalid tagid ring",
    "group": "plot site quadrat population transect species binomial sex location treatment",
    "year": "year years yr time t censusyear date day days week weeks month months",
    "month": "month mo mes mois monat",
    "count": "count counts estimate populationestimate n abundance number total population "
    "populationsize size individuals nt",
    "recruits": "recruits",
    "survival": "survival survivalrate annualsurvival survivalprobability px sx σ npx",
    "survivorship": "lx survivorship nx ax",
    "mortality": "qx mortality nqx",
    "death_rate": "nmx deathrate hazard",
    "deaths": "dx ndx deaths",
    "fertility": "mx bx fertility fecundity birthrate fx births offspring",
    "duration": "duration stageduration",
    "maturation": "maturation",
    "growth": "g gi",
    "from": "from fromstage stagefrom stage",
    "to": "to tostage stageto nextstage fate",
    "entry": "rate value probability prob transition entry mean",
    "sd": "sd stdev standarddeviation",
    "member": "year matrix name period interval site population environment",
    "patch": "patch patches",
    "part": "part component",
    "probability": "probability prob p chance probabilityofoccurrence",
    "frequency": "frequency freq weight proportion share frequencyofoccurrence",
    "capacity": "capacity carryingcapacity k",
    "start": "start initial n0 startingnumber startingnumbers initialnumber initialabundance",
    "unused": "note notes comment comments remarks id total totals sum grandtotal",
}
RANKS = {role: names.split() for role, names in NAMES.items()}
KNOWN = {name for names in RANKS.values() for name in names}
# Words that suggest a role, if the column's values bear it out.
HINTS = {
    "stage": r"stage|status|class|estadio|etapa|stade|stadium",
    "age": r"\b(ages?|edad|âge|alter|idade|età|leeftijd)\b",
    "fate": r"fate|\bnext\b",
    "individual": r"\b(id|tag|ind)\b",
    "year": r"\b(year|date|fecha|datum)\b",
    "count": r"estimat|\bcount(s|ed)?\b|abundan|population|pairs|popvalue",
    "survival": r"surv(?!ey|ivor)|s[uo][pb]\w*viv|[üo]b?v?erle|\b[psg] ?x\b|^([ps]|pi|si|stasis)$",
    "survivorship": r"survivor|surviving|alive|living|\b[ln] ?x\b|^(l|n|number|count)$",
    "mortality": r"mortal|\bq ?x\b|^q$",
    "deaths": r"deaths|dying",
    "fertility": r"f[eé][ck][uo]nd|fertil|birth|offspring|daughter|eggs|seeds"
    r"|\b[mbf] ?x\b|^([mbf]|fi)$",
    "duration": r"dura[tcz]|dauer|durée",
}
# The strength of the evidence for a role. A less usual name is a little weaker than NAMED.
BY_VALUES, HINTED, NAMED, GIVEN = 1, 100, 300, 1000

SYMBOL = re.compile(r"(?<=[ (\[,:])[lpqsmbnf]x(?=[)\]]?$)")
PRODUCT = re.compile(r"[*×·]|[lmb]\W?x\b.*\b[lmb]\W?x|\bx\W[lmb]x|\b(log\d*|ln)\b")
ERROR = re.compile(r"\b(se|sd|cv|ci|lower|upper|error|variance)\b")
TIMES = {
    "year": "years?|yrs?|y",
    "month": "months?|mos?|mes|meses|mois|monate?",
    "week": "weeks?|wks?|semanas?|semaines?|wochen?",
    "day": "days?|d|d[ií]as?|jours?|tage",
    "hour": "hours?|hrs?|h",
}
MULTIPLES = {
    1e3: r"(?<!per )thousand|(?<![\d,.])(1[, ]?)?000'?s|[x×(] ?1[, ]?000(?![\d,])",
    1e6: r"(?<!per )million",
}
SURVIVAL = ("survival", "survivorship", "mortality", "death_rate", "deaths")
ENTRY = re.compile(r"[^\W\d_]{1,3}[\W_]?(?:(\d)(\d)|(\d+)[\W_]+(\d+))\W?")  # a12, or A[1,2].
UNNAMED = re.compile(r"\[,?\d+,?\]|v\d+|(var|col|column) ?\d+", re.IGNORECASE)
HEADED_YEAR = re.compile(r"\D{0,6}((?:1[5-9]|2[01])\d\d)(\.0|[/–-]\d\d(\d\d)?|\*)?")


@lru_cache(maxsize=4096)
def bare(heading: str) -> str:
    """A heading without its case, punctuation or units: 'l(x)' is 'lx', 'Age (years)' 'age'."""
    text = key(heading)
    if (symbol := SYMBOL.search(text)) and not PRODUCT.search(text):
        return symbol[0]  # 'Survival (lx)' is 'lx'.
    text = re.sub(r"^(age|duration|time)[ _.,]+(in )?(year|yr|month|week|day)s?$", r"\1", text)
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[](?!x\))[^()\[\]]*[)\]]", "", text))


@lru_cache(maxsize=4096)
def evidence(heading: str, role: str) -> int:
    """How strongly a heading suggests a role: 0 if not at all."""
    if bare(heading) in RANKS[role]:
        return NAMED - RANKS[role].index(bare(heading))
    words = " ".join(re.findall(r"[^\W_]+", key(heading)))
    is_derived = ERROR.search(words) or PRODUCT.search(key(heading).replace("_", " "))
    return HINTED if role in HINTS and re.search(HINTS[role], words) and not is_derived else 0


def time_unit(caption: str) -> str | None:
    words = re.findall(r"[^\W\d_]+", key(caption))
    return next((u for u, ways in TIMES.items() for w in words if re.fullmatch(ways, w)), None)


def multiplier(caption: str) -> float:
    """What each number stands for: 1,000 under "Population (thousands)"."""
    return next((size for size, ways in MULTIPLES.items() if re.search(ways, key(caption))), 1)


def denominator(caption: str) -> int:
    """How many individuals a rate is for: 1,000 under "Births per 1000"."""
    if re.search(r"(per|/) ?(1[, ]?000|thousand)\b|^1[, ]?000 ?q", key(caption)):
        return 1_000
    return 100 if re.search(r"%|per ?cent|(per|/) ?(100|hundred)\b", key(caption)) else 1
