from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from lims.core.serializers import (
    CodeField,
    HoldSerializer,
    NumberField,
    ReasonSerializer,
    RecordSerializer,
    Sentence,
    StepSerializer,
)
from lims.equipment.models import Column
from lims.samples.models import Analysis, Determination, Deviation, Sample, Series
from lims.samples.presenting import Row
from lims.samples.registration import DETAILS
from lims.samples.setup import SETTINGS, WEIGHING
from methods.acceptance import Status


class DeviationSerializer(RecordSerializer):
    hold_text = Sentence()
    accepted_by = serializers.SlugRelatedField[Any]("username", read_only=True)

    class Meta:
        model = Deviation
        fields = (
            "id",
            "hold_key",
            "hold_code",
            "hold_text",
            "reason",
            "accepted_by",
            "accepted_at",
            "withdrawn",
        )


class ResultSerializer(serializers.Serializer):
    method = serializers.CharField(source="sheet.analysis.method.key")
    method_version = serializers.IntegerField(source="sheet.analysis.method.number")
    revision = serializers.IntegerField(source="sheet.evaluation.number")
    analyte = serializers.CharField(source="result.analyte")
    name = serializers.CharField()
    status = serializers.ChoiceField([status.value for status in Status], source="result.verdict.status")
    n = serializers.IntegerField(source="result.verdict.n")
    more = serializers.IntegerField(source="result.verdict.more")
    value = NumberField(source="result.verdict.value", allow_null=True)
    error = NumberField(source="result.verdict.error", allow_null=True)
    bound = NumberField(source="result.verdict.bound", allow_null=True)
    unit = serializers.CharField(source="sheet.outcome.unit")
    statistic = serializers.CharField(source="result.verdict.statistic", help_text="mean or median")
    text = Sentence(source="result.verdict.text")
    advice = Sentence(source="result.verdict.advice", allow_null=True)
    notes = serializers.ListField(child=Sentence(), source="result.verdict.notes")
    retention_index = NumberField(source="place.retention_index", allow_null=True)
    determinations = serializers.ListField(child=serializers.IntegerField(), source="result.used")
    holds = HoldSerializer(many=True, help_text="Those that no deviation covers.")
    deviations = serializers.SerializerMethodField()
    working = StepSerializer(many=True)

    @extend_schema_field(DeviationSerializer(many=True))
    def get_deviations(self, row: Row) -> Any:
        covering = filter(None, map(row.sheet.deviation_for, row.result.holds))
        return DeviationSerializer(list(covering), many=True).data


class SumSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = Sentence()
    value = NumberField(allow_null=True)
    unit = Sentence()
    remark = Sentence()
    working = StepSerializer(many=True)


class LimitOutcomeSerializer(serializers.Serializer):
    of = serializers.CharField(source="label")
    limits = Sentence()
    status = serializers.CharField()
    value = NumberField(allow_null=True)
    working = StepSerializer(many=True)


class ConformitySerializer(serializers.Serializer):
    status = serializers.CharField(help_text="conforms, fails, undecided or missing")
    text = Sentence()
    rule = Sentence()
    outcomes = LimitOutcomeSerializer(many=True)


class SummarySerializer(serializers.Serializer):
    method = serializers.CharField(source="analysis.method.key")
    standing = serializers.CharField(source="analysis.standing")
    problems = serializers.ListField(child=Sentence(), help_text="Why a determination has no values.")
    notes = serializers.ListField(child=Sentence(), source="outcome.notes")
    sums = SumSerializer(many=True, source="outcome.sums")
    specification = serializers.IntegerField(source="outcome.specification", allow_null=True)
    conformity = ConformitySerializer(source="outcome.conformity", allow_null=True)


class ResultsSerializer(serializers.Serializer):
    pending = serializers.BooleanField(help_text="True until the worker has caught up.")
    results = ResultSerializer(many=True)
    analyses = SummarySerializer(many=True)


class AnalysisSerializer(RecordSerializer):
    method = serializers.CharField(source="method.key")
    method_version = serializers.IntegerField(source="method.number")

    class Meta:
        model = Analysis
        fields = (
            "id",
            "method",
            "method_version",
            *SETTINGS,
            "analytes",
            "calibration",
            "specification",
            "standing",
            "conformity",
        )


class MethodKeys(serializers.ListField):
    child = serializers.CharField(max_length=80)

    def get_attribute(self, sample: Sample) -> list[str]:
        return [analysis.method.key for analysis in sample.analyses.all() if not analysis.withdrawn]


class SampleSerializer(RecordSerializer):
    code = serializers.CharField(
        max_length=100, required=False, allow_blank=True, help_text="Without one, the year's next number."
    )
    methods = MethodKeys(max_length=20)
    analyses = AnalysisSerializer(many=True, read_only=True)

    class Meta:
        model = Sample
        fields = ("id", *DETAILS, "methods", "analyses", "state", "registered_at")


class CorrectionSerializer(RecordSerializer):
    reason = serializers.CharField(max_length=2000)

    class Meta:
        model = Sample
        fields = (*DETAILS, "reason")


@extend_schema_field({"type": "object", "additionalProperties": {"type": "string"}})
class Values(serializers.Field):
    def to_internal_value(self, data: Any) -> dict[str, str]:
        if not isinstance(data, dict) or any(
            isinstance(value, bool | list | dict) for value in data.values()
        ):
            raise serializers.ValidationError(
                gettext("Give each analyte's value as a string, such as “10.2”.")
            )
        return {name: "" if value is None else str(value) for name, value in data.items()}


class MethodSerializer(serializers.Serializer):
    method = serializers.CharField(max_length=80)


class EntrySerializer(MethodSerializer):
    values = Values(help_text='By analyte. "nd" is no peak; an analyte left out is missing.')
    note = serializers.CharField(max_length=500, default="", allow_blank=True)


class AreasSerializer(MethodSerializer, RecordSerializer):
    areas = Values(help_text='By analyte: a number, "84*2.5" for height and width, or "nd".')
    column = CodeField(Column)

    class Meta:
        model = Determination
        fields = ("method", "areas", "column", "note", *WEIGHING)


class WeighingSerializer(RecordSerializer):
    class Meta:
        model = Determination
        fields = ("number", *WEIGHING)


class SetupSerializer(MethodSerializer, RecordSerializer):
    determinations = WeighingSerializer(many=True, required=False)
    reason = serializers.CharField(max_length=2000, default="")

    class Meta:
        model = Analysis
        fields = ("method", *SETTINGS, "determinations", "reason")
        extra_kwargs = {"quantitation": {"required": False}}


class DeterminationSerializer(RecordSerializer):
    sample = serializers.IntegerField(source="analysis.sample_id")
    method = serializers.CharField(source="analysis.method.key")
    made_at = serializers.DateTimeField()
    column = CodeField(Column, allow_null=True)
    entered = serializers.SerializerMethodField()
    values = serializers.SerializerMethodField(help_text="As entered. Empty for a chromatogram.")
    author = serializers.SlugRelatedField[Any]("username", read_only=True, allow_null=True)

    class Meta:
        model = Determination
        fields = ("id", "sample", "method", "number", "made_at", "entered", "values", "chromatogram")
        fields += ("areas", "column", *WEIGHING, "author", "note", "excluded")  # type: ignore[assignment]

    def get_entered(self, determination: Determination) -> bool:
        return determination.chromatogram_id is None

    def get_values(self, determination: Determination) -> dict[str, str]:
        return {key: value or "nd" for key, value in determination.entered}


class NewSeriesSerializer(MethodSerializer, ReasonSerializer):
    analytes = serializers.ListField(
        child=serializers.CharField(max_length=100),
        default=list,
        help_text="By default all that are rejected.",
    )
    dilution = NumberField(required=False)
    first = serializers.IntegerField(
        required=False, help_text="The number of its first determination, if made."
    )


class SeriesCorrectionSerializer(MethodSerializer, ReasonSerializer):
    analyte = serializers.CharField(max_length=100)
    dilution = NumberField()


class DilutionChangeSerializer(MethodSerializer, ReasonSerializer):
    dilution = NumberField()
    first = serializers.IntegerField(
        required=False, help_text="The number of the first determination at it, if made."
    )


class SeriesSerializer(RecordSerializer):
    class Meta:
        model = Series
        fields = ("id", "analytes", "closed", "cause", "dilution", "started_at")
        extra_kwargs = {"analytes": {"required": True}}


class AnalytesSerializer(MethodSerializer):
    analytes = serializers.ListField(child=serializers.CharField(max_length=100), max_length=1000)
    reason = serializers.CharField(max_length=2000, default="")


class CalibrationChoiceSerializer(MethodSerializer, ReasonSerializer):
    calibration = serializers.IntegerField(allow_null=True)


class NewDeviationSerializer(ReasonSerializer):
    holds = serializers.ListField(child=serializers.CharField(max_length=16), max_length=1000)
