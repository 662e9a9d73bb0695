"""The products and standards of the example specifications, which methods/reference names in English."""

from django.utils.translation import gettext_lazy as _

NAMES = {
    "lavender, other origins": _("Lavender oil, other origins"),
    "peppermint": _("Peppermint oil"),
    "rapeseed, low erucic": _("Rapeseed oil, low erucic"),
    "soybean": _("Soybean oil"),
    "maize": _("Maize oil"),
    "coconut": _("Coconut oil"),
    "sunflower, high oleic": _("Sunflower oil, high oleic"),
    "palm, high oleic": _("Palm oil, high oleic"),
    "palm": _("Palm oil"),
    "palm stearin": _("Palm stearin"),
    "palm olein": _("Palm olein"),
    "palm superolein": _("Palm superolein"),
    "palm kernel": _("Palm kernel oil"),
    "palm kernel stearin": _("Palm kernel stearin"),
    "palm kernel olein": _("Palm kernel olein"),
    "linseed": _("Linseed oil"),
    "camelina": _("Camelina oil"),
    "milk fat, raw cow milk": _("Milk fat of raw cow's milk"),
    "European Pharmacopoeia": _("European Pharmacopoeia"),
    "GOST 30623 table B.8": _("GOST 30623 table B.8"),
    "GOST R 52054 table A.1": _("GOST R 52054 table A.1"),
}


def example_name(written: str) -> str:
    return str(NAMES.get(written, written))
