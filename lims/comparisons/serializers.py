from typing import Any

from rest_framework import serializers

from lims.comparisons.models import ComparedLine, Comparison, SampleComparison
from lims.comparisons.outside import read_result
from lims.core.errors import Refused
from lims.core.serializers import NumberField, RecordSerializer, Sentence, StepSerializer
from lims.core.words import say
from lims.samples.determinations import MAX_VALUES
from lims.samples.models import Sample
from methods.comparison import MAX_N


class LabResult(serializers.Serializer):
    mean = NumberField()
    n = serializers.IntegerField(min_value=1, max_value=MAX_N)
    lab = serializers.CharField(max_length=200, default="", allow_blank=True)

    def get_attribute(self, comparison: Comparison) -> dict[str, Any]:
        return {name: getattr(comparison, f"{self.field_name}_{name}") for name in ("mean", "n", "lab")}


class ComparisonSerializer(RecordSerializer):
    method = serializers.CharField(source="method.key", max_length=80)
    first = LabResult()
    second = LabResult()
    text = Sentence()
    warning = Sentence(allow_null=True)
    working = StepSerializer(many=True, read_only=True)

    class Meta:
        model = Comparison
        fields = ("id", "method", "analyte", "sample", "first", "second", "agree", "difference", "limit")
        fields += ("limit_iso", "final", "error", "text", "warning", "working", "made_at")  # type: ignore[assignment]


class OtherLabResultSerializer(serializers.Serializer):
    analyte = serializers.CharField(max_length=200)
    mean = serializers.CharField(max_length=60, help_text="A number, or nd, <0.5 and the like.")
    n = serializers.IntegerField(min_value=1, max_value=MAX_N)
    unit = serializers.CharField(max_length=40, default="", allow_blank=True, help_text="Ours, if left out.")

    def validate_mean(self, typed: str) -> Any:
        try:
            return read_result(typed)
        except Refused as error:
            raise serializers.ValidationError(say(error.text)) from error


class NewSampleComparisonSerializer(serializers.Serializer):
    sample = serializers.PrimaryKeyRelatedField(
        queryset=Sample.objects.all(), pk_field=serializers.IntegerField()
    )
    method = serializers.CharField(max_length=80)
    lab = serializers.CharField(max_length=200)
    results = serializers.ListField(child=OtherLabResultSerializer(), max_length=MAX_VALUES)


class ComparedLineSerializer(RecordSerializer):
    ours = Sentence(allow_null=True)
    theirs = Sentence(allow_null=True)
    verdict = serializers.CharField(help_text="agree, disagree or not_compared.")
    text = Sentence(help_text="The final result, the next step, or why it cannot be compared.")
    warnings = serializers.ListField(child=Sentence())
    difference = NumberField(source="comparison.difference", allow_null=True)
    limit = NumberField(source="comparison.limit", allow_null=True)
    limit_iso = NumberField(source="comparison.limit_iso", allow_null=True)
    final = NumberField(source="comparison.final", allow_null=True)
    error = NumberField(source="comparison.error", allow_null=True)

    class Meta:
        model = ComparedLine
        fields = (
            *("analyte", "ours", "theirs", "verdict", "text", "warnings"),
            *("difference", "limit", "limit_iso", "final", "error", "comparison"),
        )


class SampleComparisonSerializer(RecordSerializer):
    sample = serializers.IntegerField(source="analysis.sample_id")
    method = serializers.CharField(source="analysis.method.key")
    results = ComparedLineSerializer(source="lines", many=True)

    class Meta:
        model = SampleComparison
        fields = ("id", "sample", "method", "lab", "made_at", "results")
