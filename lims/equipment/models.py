from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record, Withdrawable
from lims.core.days import not_in_the_future, plausible
from lims.core.fields import ExactDecimalField, not_negative, optional_number, positive
from lims.core.roles import Role
from lims.core.words import clock

DUE_SOON = timedelta(days=30)
CHANNEL_HELP = _("The detector's name in the files, such as FID1A. Leave it empty if there is only one.")


class Room(Record):
    name = models.CharField(_("name"), max_length=100, unique=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("room")
        verbose_name_plural = _("rooms")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('equipment:rooms')}?room={self.pk}"


class RoomReading(Withdrawable):
    audit_owner = "room"

    room = models.ForeignKey(Room, models.PROTECT, related_name="readings", verbose_name=_("room"))
    at = models.DateTimeField(_("time"), default=timezone.now, validators=[not_in_the_future])
    temperature_c = optional_number(_("temperature, °C"))
    pressure_kpa = optional_number(_("pressure, kPa"), positive)
    humidity_pct = optional_number(_("relative humidity, %"), not_negative)
    voltage_v = optional_number(_("mains voltage, V"), positive)
    frequency_hz = optional_number(_("mains frequency, Hz"), positive)

    QUANTITIES = ("temperature_c", "pressure_kpa", "humidity_pct", "voltage_v", "frequency_hz")

    class Meta:
        ordering = ["-at", "-pk"]
        indexes = [models.Index(fields=["room", "at"])]
        verbose_name = _("room reading")
        verbose_name_plural = _("room readings")

    def __str__(self) -> str:
        return f"{self.room}, {clock(self.at)}"

    def clean(self) -> None:
        if all(value is None for value in self.values.values()):
            raise ValidationError(gettext("Enter at least one reading."))
        if self.humidity_pct is not None and self.humidity_pct > 100:
            raise ValidationError({"humidity_pct": gettext("Relative humidity is at most 100 %.")})

    @property
    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.QUANTITIES}


class Device(Record):
    """Measuring equipment that is verified from time to time."""

    code = models.CharField(_("code"), max_length=40, unique=True)
    name = models.CharField(_("make and model"), max_length=200, blank=True)
    serial = models.CharField(_("serial number"), max_length=100, blank=True)
    in_use = models.BooleanField(_("in use"), default=True)

    verifications: Any

    class Meta:
        abstract = True
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    @property
    def verified_until(self) -> date | None:
        return max((v.valid_until for v in self.verifications.all() if not v.withdrawn), default=None)

    @property
    def verification_state(self) -> str:
        """Today's: none, expired, due or valid."""
        today, until = timezone.localdate(), self.verified_until
        if until is None:
            return "none"
        return "expired" if until < today else "due" if until - today <= DUE_SOON else "valid"

    def verified_on(self, day: date) -> bool:
        return any(v.verified_on <= day <= v.valid_until for v in self.verifications.all() if not v.withdrawn)


class Instrument(Device):
    audit_skipped = ("last_heard_at",)

    room = models.ForeignKey(Room, models.PROTECT, related_name="instruments", verbose_name=_("room"))
    agent = models.OneToOneField(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        limit_choices_to={"role": Role.AGENT},
        related_name="instrument",
        verbose_name=_("agent's account"),
    )
    # What people have answered about this instrument's ambiguous files, by the question's key.
    reading_choices = models.JSONField(default=dict, blank=True, editable=False)
    last_heard_at = models.DateTimeField(_("agent last heard"), null=True, blank=True, editable=False)

    class Meta(Device.Meta):
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")

    def get_absolute_url(self) -> str:
        return reverse("equipment:instrument", args=[self.pk])


class Balance(Device):
    class Meta(Device.Meta):
        verbose_name = _("balance")
        verbose_name_plural = _("balances")

    def get_absolute_url(self) -> str:
        return reverse("equipment:balance", args=[self.pk])


class Verification(Withdrawable):
    audit_owner = "device"

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="verifications"
    )
    balance = models.ForeignKey(Balance, models.PROTECT, null=True, blank=True, related_name="verifications")
    verified_on = models.DateField(_("verified on"), validators=[not_in_the_future])
    valid_until = models.DateField(_("valid until"), validators=[plausible])
    certificate = models.CharField(_("certificate"), max_length=200, blank=True)

    class Meta:
        ordering = ["-verified_on", "-pk"]
        verbose_name = _("verification")
        verbose_name_plural = _("verifications")

    def __str__(self) -> str:
        return f"{self.device}, {self.verified_on}"

    def clean(self) -> None:
        if (self.instrument_id is None) == (self.balance_id is None):
            raise ValidationError(gettext("A verification is of one instrument or one balance."))
        if self.verified_on and self.valid_until and self.valid_until < self.verified_on:
            raise ValidationError({"valid_until": gettext("This is before the day of the verification.")})

    @property
    def device(self) -> Any:
        return self.instrument or self.balance


class Column(Record):
    class Kind(models.TextChoices):
        CAPILLARY = "capillary", _("capillary")
        PACKED = "packed", _("packed")

    class Phase(models.TextChoices):
        PEG = "peg", _("polyethylene glycol (wax, FFAP)")
        DIMETHYL = "dimethyl", _("dimethylpolysiloxane")
        PHENYL_5 = "5phenyl", _("5 % phenyl polysiloxane")
        CYANOPROPYL = "cyanopropyl", _("cyanopropyl polysiloxane")
        POLYESTER = "polyester", _("polyester (DEGS)")
        OTHER = "other", _("other")

    code = models.CharField(_("code"), max_length=40, unique=True)
    name = models.CharField(_("trade name"), max_length=200, blank=True)
    serial = models.CharField(_("serial number"), max_length=100, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.CAPILLARY)
    phase = models.CharField(_("stationary phase"), max_length=20, choices=Phase)
    material = models.CharField(_("material"), max_length=100, blank=True)
    length_m = ExactDecimalField(_("length, m"), validators=[positive])
    bore_mm = ExactDecimalField(_("inner diameter, mm"), validators=[positive])
    film_um = optional_number(_("film thickness, µm"), positive)
    support = models.CharField(_("support (packed)"), max_length=100, blank=True)
    loading_pct = optional_number(_("phase loading, % (packed)"), positive)
    particle_size = models.CharField(_("particle size (packed)"), max_length=100, blank=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("column")
        verbose_name_plural = _("columns")

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("equipment:column", args=[self.pk])


class LogbookEntry(Withdrawable):
    """What was done to an instrument. Which column an injection ran on is read from here."""

    class Kind(models.TextChoices):
        INSTALLED = "installed", _("column installed")
        CONDITIONED = "conditioned", _("column conditioned")
        REMOVED = "removed", _("column removed")
        REPAIR = "repair", _("repair (ends the calibration)")
        REAGENTS = "reagents", _("change of reagents (ends the calibration)")
        MAINTENANCE = "maintenance", _("routine maintenance")

    OF_A_COLUMN = (Kind.INSTALLED, Kind.CONDITIONED, Kind.REMOVED)
    audit_owner = "instrument"

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="logbook", verbose_name=_("instrument")
    )
    kind = models.CharField(_("what was done"), max_length=20, choices=Kind)
    at = models.DateTimeField(_("time"), default=timezone.now, validators=[not_in_the_future])
    column = models.ForeignKey(
        Column, models.PROTECT, null=True, blank=True, related_name="logbook", verbose_name=_("column")
    )
    channel = models.CharField(_("channel"), max_length=100, blank=True, help_text=CHANNEL_HELP)
    notes = models.TextField(_("notes"), max_length=2000, blank=True)

    class Meta:
        ordering = ["-at", "-pk"]
        verbose_name = _("logbook entry")
        verbose_name_plural = _("logbook entries")

    def __str__(self) -> str:
        return f"{self.instrument}, {clock(self.at)}: {self.kind}"

    def clean(self) -> None:
        if self.kind in self.OF_A_COLUMN and self.column_id is None:
            raise ValidationError({"column": gettext("Say which column.")})


class RunConditions(Withdrawable):
    """How an instrument runs a method from a given time on, and on which channel."""

    audit_owner = "instrument"

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="conditions", verbose_name=_("instrument")
    )
    method_key = models.CharField(_("method"), max_length=80)
    since = models.DateTimeField(_("in use since"), default=timezone.now, validators=[not_in_the_future])
    channel = models.CharField(_("channel"), max_length=100, blank=True, help_text=CHANNEL_HELP)
    oven_start_c = ExactDecimalField(_("oven at the start, °C"))
    oven_start_hold_min = optional_number(_("held for, min"), not_negative)
    ramp_c_per_min = optional_number(_("ramp, °C/min"), positive, help_text=_("Empty for an isothermal run."))
    oven_end_c = optional_number(_("oven at the end of the ramp, °C"))
    oven_end_hold_min = optional_number(_("then held for, min"), not_negative)
    further_ramps = models.CharField(_("further ramps"), max_length=200, blank=True)
    injector = models.CharField(_("injector"), max_length=100, blank=True)
    injector_c = optional_number(_("injector temperature, °C"))
    split_ratio = optional_number(_("split ratio, to 1"), positive)
    volume_ul = optional_number(_("volume injected, mm³"), positive)
    detector = models.CharField(_("detector"), max_length=100, default="FID")
    detector_c = optional_number(_("detector temperature, °C"))
    carrier_gas = models.CharField(_("carrier gas"), max_length=100, blank=True)
    carrier_flow = optional_number(_("carrier flow, cm³/min"), positive)
    hydrogen_flow = optional_number(_("hydrogen, cm³/min"), positive)
    air_flow = optional_number(_("air, cm³/min"), positive)
    data_system = models.CharField(_("data system"), max_length=200, blank=True)

    class Meta:
        ordering = ["-since", "-pk"]
        verbose_name = _("run conditions")
        verbose_name_plural = _("run conditions")

    def __str__(self) -> str:
        return f"{self.instrument}, {self.method_key}, {clock(self.since)}"

    def clean(self) -> None:
        if (self.ramp_c_per_min is None) != (self.oven_end_c is None):
            raise ValidationError({"oven_end_c": gettext("A ramp needs both its rate and its end.")})
        ends = (self.oven_start_c, self.oven_end_c)
        if all(isinstance(end, Decimal) for end in ends) and self.oven_end_c <= self.oven_start_c:
            raise ValidationError({"oven_end_c": gettext("A ramp must end hotter than it starts.")})

    @property
    def settings(self) -> dict[str, Any]:
        """What bears on retention and response."""
        other = ("id", "withdrawn", "instrument", "method_key", "since", "data_system")
        return {f.name: getattr(self, f.name) for f in self._meta.concrete_fields if f.name not in other}
