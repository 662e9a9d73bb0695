from rest_framework import serializers

from lims.core.serializers import NumberField, RecordSerializer, Sentence, StepSerializer
from lims.quality.forms import TERMS
from lims.quality.models import Chart, ControlMaterial, Limits, Signal


class ChartLinesSerializer(serializers.Serializer):
    centre = NumberField()
    warning = NumberField()
    action = NumberField()
    two_sided = serializers.BooleanField()


class ChartSerializer(RecordSerializer):
    kind = serializers.CharField(help_text="range, control or stability.")
    method = serializers.CharField(source="method.key")
    instrument = serializers.CharField(
        source="instrument.code", allow_null=True, help_text="Null for entered values."
    )
    lines = ChartLinesSerializer(help_text="In units of σ.")

    class Meta:
        model = Chart
        fields = ("id", "kind", "method", "analyte", "unit", "instrument", "material", "size", "lines")


class ChartPointSerializer(serializers.Serializer):
    at = serializers.DateTimeField(source="point.at")
    sample = serializers.IntegerField(source="point.analysis.sample_id", allow_null=True)
    stability_check = serializers.IntegerField(source="point.stability_check_id", allow_null=True)
    chromatograms = serializers.ListField(source="point.chromatograms", child=serializers.IntegerField())
    values = serializers.ListField(source="point.numbers", child=NumberField(allow_null=True))
    assigned = NumberField(source="point.assigned", allow_null=True)
    score = NumberField(source="worked.value", allow_null=True, help_text="In units of σ; null without one.")
    signals = serializers.PrimaryKeyRelatedField(many=True, queryset=Signal.objects.all())
    working = StepSerializer(source="worked.working", many=True, allow_null=True)


class ChartLimitsSerializer(RecordSerializer):
    class Meta:
        model = Limits
        fields = ("id", "chart", *TERMS, "reason", "fixed_at", "withdrawn")


class ChartSignalSerializer(RecordSerializer):
    text = Sentence()
    is_action = serializers.BooleanField()
    holds_results = serializers.BooleanField()

    class Meta:
        model = Signal
        fields = (
            *("id", "chart", "rule", "is_action", "holds_results", "at", "text", "raised_at"),
            *("cause", "action_taken", "closed_by", "closed_at"),
        )


class CauseSerializer(serializers.Serializer):
    cause = serializers.CharField(max_length=2000)
    action_taken = serializers.CharField(max_length=2000)


class ControlMaterialSerializer(RecordSerializer):
    method = serializers.CharField(source="method.key", max_length=80)
    values = serializers.DictField(source="assigned", child=NumberField())

    class Meta:
        model = ControlMaterial
        fields = ("id", "name", "method", "product", "code_start", "since", "values", "source", "withdrawn")
