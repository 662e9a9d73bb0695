"""Units as people head their tables."""

from lims.core.words import fold

SAME_UNITS = (
    {"mg/dm3", "mg/l", "мг/дм3", "мг/л", "毫克/升", "µg/ml", "μg/ml", "ug/ml", "мкг/мл", "мкг/см3"},
    {"mg/kg", "мг/кг", "毫克/千克"},
    {"%", "%m/m", "%(m/m)", "%w/w", "%(w/w)", "wt%", "mass%", "%масс.", "масс.%", "g/100g", "г/100г"},
)


def same_unit(stated: str, ours: str) -> bool:
    both = {fold(unit).replace(" ", "").replace("^", "") for unit in (stated, ours)}
    return len(both) == 1 or any(both <= spellings for spellings in SAME_UNITS)
