from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from lims.calibration import blanks, models, presenting, scoped
from lims.calibration.services.mixes import MAX_SUBSTANCES
from lims.core.serializers import (
    CodeField,
    HoldSerializer,
    NumberField,
    RecordSerializer,
    Sentence,
    StepSerializer,
)
from lims.equipment.history import History
from lims.equipment.models import Balance
from lims.injections.models import Chromatogram, Injection
from methods.regression import MAX_POINTS


def one_of(model: Any, **options: Any) -> s.PrimaryKeyRelatedField[Any]:
    return s.PrimaryKeyRelatedField(queryset=model.objects.all(), **options)


def optional(model: Any) -> s.PrimaryKeyRelatedField[Any]:
    return one_of(model, required=False, allow_null=True)


def method_key() -> s.CharField:
    return s.CharField(source="method.key", read_only=True)


class AnalyteHoldSerializer(HoldSerializer):
    analyte = s.CharField(allow_null=True, help_text="Null if it concerns them all.")

    def to_representation(self, instance: scoped.Scoped) -> dict[str, Any]:
        return {"analyte": instance.analyte or None, **HoldSerializer(instance.hold).data}


class ReagentLotSerializer(RecordSerializer):
    class Meta:
        model = models.ReagentLot
        fields = ("id", "substance", "number", "supplier", "grade", "purity_pct", "expires_on", "withdrawn")


class SolutionSerializer(RecordSerializer):
    FIELDS = ("id", "code", "method", "made_on", "expires_on", "temperature_c", "withdrawn", "concentrations")

    method = method_key()
    concentrations = s.DictField(child=NumberField(), read_only=True)
    working = s.SerializerMethodField()

    @extend_schema_field(StepSerializer(many=True))
    def get_working(self, solution: models.Solution) -> Any:
        return StepSerializer(presenting.working(solution), many=True).data


class SolventSerializer(SolutionSerializer):
    basis = s.CharField()

    class Meta:
        model = models.Solvent
        fields = (
            *SolutionSerializer.FIELDS,
            *("lot", "ethanol_pct", "strength_pct", "volume_cm3", "ethanol_cm3", "basis", "working"),
        )


class ImpuritySerializer(s.Serializer):
    analyte = s.CharField(max_length=200)
    value = NumberField()
    unit = s.CharField(help_text="mg_per_dm3 or percent_by_volume")


class MadeSerializer(s.Serializer):
    made_on = s.DateField(required=False, help_text="Today, unless given.")
    temperature_c = NumberField(required=False, allow_null=True)


class NewSolventsSerializer(MadeSerializer):
    method = s.CharField(max_length=80)
    ethanol_pct = NumberField()
    volume_cm3 = NumberField()
    strengths_pct = s.ListField(child=NumberField(), required=False, help_text="The method's, unless given.")
    impurities = ImpuritySerializer(many=True, required=False, max_length=MAX_SUBSTANCES)  # type: ignore[call-arg]
    basis = s.ChoiceField(models.Solvent.Basis.choices, required=False)
    lot = optional(models.ReagentLot)


class BalanceReadingSerializer(s.Serializer):
    analyte = s.CharField(max_length=200)
    reading_mg = NumberField(help_text="The balance after this substance was added.")
    lot = optional(models.ReagentLot)
    purity_pct = NumberField(required=False, allow_null=True, help_text="The lot's, unless given.")


class MixSerializer(SolutionSerializer):
    kind = s.CharField(help_text="weighed, diluted or certified")
    unit = s.CharField()
    balance = CodeField(Balance, allow_null=True)
    readings = BalanceReadingSerializer(source="weighings", many=True)

    class Meta:
        model = models.Mix
        fields = (
            *SolutionSerializer.FIELDS,
            *("unit", "kind", "series", "parent", "solvent", "balance", "certificate"),
            *("tare_mg", "readings", "flask_cm3", "aliquot_cm3", "working"),
        )


class VolumesSerializer(MadeSerializer):
    code = s.CharField(max_length=90, required=False, allow_blank=True, help_text="Automatic, unless given.")
    flask_cm3 = NumberField(required=False, help_text="The method's, unless given.")
    aliquot_cm3 = NumberField(required=False, help_text="The method's, unless given.")


class WeighedMixesSerializer(VolumesSerializer):
    method = s.CharField(max_length=80)
    balance = CodeField(Balance)
    stock_solvent = optional(models.Solvent)
    dilution_solvent = optional(models.Solvent)
    tare_mg = NumberField(help_text="The balance before the first substance.")
    readings = BalanceReadingSerializer(many=True, max_length=MAX_SUBSTANCES)  # type: ignore[call-arg]
    confirmed = s.BooleanField(default=False, help_text="Accept masses that are far from the method's.")


class MixDilutionSerializer(VolumesSerializer):
    solvent = optional(models.Solvent)


class CertifiedMixSerializer(s.Serializer):
    method = s.CharField(max_length=80)
    code = s.CharField(max_length=100, required=False, allow_blank=True)
    certificate = s.CharField(max_length=200, required=False, allow_blank=True)
    made_on = s.DateField(required=False, help_text="The day it was opened; today, unless given.")
    expires_on = s.DateField()
    concentrations = s.DictField(child=NumberField(), help_text="By analyte, in the method's unit.")


class MixInjectionSerializer(RecordSerializer):
    injection = one_of(Injection, source="chromatogram.injection")
    injected_at = s.DateTimeField(source="at", read_only=True)

    class Meta:
        model = models.MixInjection
        fields = ("id", "mix", "injection", "chromatogram", "injected_at")
        read_only_fields = ("chromatogram",)


class CalibrationSerializer(RecordSerializer):
    method = method_key()
    method_version = s.IntegerField(source="method.number", read_only=True)
    instrument = s.CharField(source="instrument.code", read_only=True)
    injections = s.ListField(
        child=s.IntegerField(min_value=1, max_value=2**63 - 1),
        source="injection_ids",
        max_length=MAX_POINTS,
        help_text="Ids of mix-injections.",
    )
    valid_until = s.DateTimeField(read_only=True)
    holds = AnalyteHoldSerializer(many=True, read_only=True)

    class Meta:
        model = models.Calibration
        read_only_fields = ("channel", "started_at", "made_at", "withdrawn")
        fields = (
            *("id", "method", "method_version", "instrument", "injections"),
            *(*read_only_fields, "valid_until", "holds"),
        )


class ReadBackSerializer(s.Serializer):
    injection = s.CharField(source="label")
    concentration = NumberField()
    area = s.FloatField()
    value = NumberField()
    error_pct = NumberField()
    limit_pct = NumberField()
    passed = s.BooleanField()


class CalibrationLineSerializer(s.Serializer):
    slope = NumberField()
    intercept = NumberField()
    passed = s.BooleanField()
    points = ReadBackSerializer(many=True)
    working = StepSerializer(many=True)


class FitSerializer(s.Serializer):
    revision = s.IntegerField(source="number")
    origin = s.CharField(help_text="integrate or file")
    area_unit = s.CharField()
    problem = Sentence(allow_null=True)
    lines = s.DictField(child=CalibrationLineSerializer(), source="curves")


class CalibrationDetailSerializer(CalibrationSerializer):
    pending = s.SerializerMethodField(help_text="True until the worker has caught up.")
    fit = FitSerializer(source="current", allow_null=True, read_only=True)
    lapses = s.SerializerMethodField(help_text="What has ended it since, or a failed check that stands.")

    class Meta(CalibrationSerializer.Meta):
        fields = (*CalibrationSerializer.Meta.fields, "pending", "lapses", "fit")  # type: ignore[assignment]

    def get_pending(self, calibration: models.Calibration) -> bool:
        return self.context.get("pending", True)

    @extend_schema_field(HoldSerializer(many=True))
    def get_lapses(self, calibration: models.Calibration) -> Any:
        return HoldSerializer(presenting.state_now(calibration).holds, many=True).data


class CheckResultSerializer(s.Serializer):
    calculated = NumberField()
    measured = NumberField(allow_null=True)
    deviation_pct = NumberField(allow_null=True)
    limit_pct = NumberField()
    stable = s.BooleanField()


class StabilityCheckSerializer(RecordSerializer):
    status = s.CharField(help_text="passed, failed or incomplete")
    injections = s.ListField(child=s.IntegerField(), source="injection_ids")
    results = s.DictField(child=CheckResultSerializer())
    working = s.DictField(child=StepSerializer(many=True))
    unjudged = AnalyteHoldSerializer(many=True)
    holds = AnalyteHoldSerializer(many=True)

    class Meta:
        model = models.StabilityCheck
        fields = (
            *("id", "calibration", "mix", "injections", "at", "status", "superseded"),
            *("results", "working", "unjudged", "holds"),
        )


class BlankSerializer(RecordSerializer):
    injection = one_of(Injection)
    method = s.CharField(source="method.key", max_length=80)
    injected_at = s.DateTimeField(source="at", read_only=True)

    class Meta:
        model = Chromatogram
        fields = ("id", "injection", "method", "injected_at")


class BlankLevelSerializer(s.Serializer):
    value = NumberField(source="measure.value", allow_null=True)
    why = Sentence(source="measure.why", allow_null=True)
    limit = NumberField()
    passed = s.BooleanField(allow_null=True)


class BlankDetailSerializer(BlankSerializer):
    levels = s.SerializerMethodField()

    class Meta(BlankSerializer.Meta):
        fields = (*BlankSerializer.Meta.fields, "levels")  # type: ignore[assignment]

    @extend_schema_field(s.DictField(child=BlankLevelSerializer()))
    def get_levels(self, blank: Chromatogram) -> Any:
        _calibration, levels = blanks.judge(blank, History(blank.injection.instrument))
        return {key: BlankLevelSerializer(level).data for key, level in levels.items()}
