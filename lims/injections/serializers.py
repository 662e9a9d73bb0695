"""What the API sends and takes. Peaks are known by their numbers in the peak table, which start at 1."""

from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from lims.core.numbers import parse_decimal, plain
from lims.core.serializers import Sentence
from lims.core.words import say
from lims.injections import editing, labels, measures, reprocessing, table
from lims.injections.models import (
    Channel,
    Chromatogram,
    Injection,
    PeakList,
    Reprocessed,
    Reprocessing,
    RetentionTable,
    Source,
)
from lims.injections.services import MOST_IN_A_BATCH
from methods.text import MethodError

LARGEST_ID = 2**63 - 1


class Exact(s.CharField):
    """A decimal, with the digits that the calculation uses."""

    def to_representation(self, value: Any) -> str:
        return plain(value)


class Typed(s.FloatField):
    """A number, or one as a person types it."""

    def to_internal_value(self, data: Any) -> float:
        try:
            return float(parse_decimal(data))
        except MethodError as error:
            raise s.ValidationError(say(error.text)) from error


def _figure(name: str) -> s.FloatField:
    return s.FloatField(source=f"peak.{name}", allow_null=True)


class PeakSerializer(s.Serializer):
    number = s.IntegerField()
    key = s.CharField()
    name = s.CharField()
    rt_min = s.FloatField(source="peak.rt_min")
    area = Exact()
    area_pct = Exact(allow_null=True)
    vendor_area = Exact(allow_null=True)
    height = _figure("height")
    start_min = _figure("start_min")
    end_min = _figure("end_min")
    baseline = s.ListField(source="peak.baseline", child=s.ListField(child=s.FloatField()), allow_null=True)
    code = s.CharField(source="peak.code", allow_null=True)
    width_half_min = _figure("width_half_min")
    width_base_min = _figure("width_base_min")
    tailing = _figure("tailing")
    signal_to_noise = _figure("signal_to_noise")
    resolution = _figure("resolution")
    separation_pct = _figure("separation_pct")
    saturated = s.BooleanField(source="peak.saturated", allow_null=True)


class SubstanceSerializer(s.Serializer):
    key = s.CharField()
    name = s.CharField()
    state = s.CharField(help_text="found, absent, ambiguous, not_covered or no_retention_time")
    peaks = s.ListField(child=s.IntegerField())
    candidates = s.ListField(child=s.IntegerField())
    window = s.ListField(child=s.FloatField(), allow_null=True)
    chosen = s.BooleanField()
    area = Exact(allow_null=True)


class RevisionSerializer(s.ModelSerializer):
    author: s.Field = s.SlugRelatedField(slug_field="username", read_only=True, allow_null=True)

    class Meta:
        model = PeakList
        fields = [
            "number",
            "made_at",
            "author",
            "reason",
            "channel",
            "origin",
            "area_unit",
            "manual",
            "confirmed",
        ]
        ref_name = "PeakListRevision"


class PeakListSerializer(RevisionSerializer):
    doubt = Sentence(source="naming.doubt", allow_null=True)
    peaks = s.SerializerMethodField()
    substances = s.SerializerMethodField()

    class Meta:
        model = PeakList
        fields = [*RevisionSerializer.Meta.fields, "doubt", "peaks", "substances"]

    @extend_schema_field(PeakSerializer(many=True))
    def get_peaks(self, peak_list: PeakList) -> Any:
        return PeakSerializer(table.rows(peak_list), many=True).data

    @extend_schema_field(SubstanceSerializer(many=True))
    def get_substances(self, peak_list: PeakList) -> Any:
        names = labels.names_in(peak_list)
        substances = [
            {
                **vars(match),
                "key": key,
                "name": names[key],
                "state": match.state.value,
                "peaks": [index + 1 for index in match.peaks],
                "candidates": [index + 1 for index in match.candidates],
                "area": measures.area_of(peak_list, key).value,
            }
            for key, match in peak_list.naming.matches.items()
        ]
        return SubstanceSerializer(substances, many=True).data


class ChannelSerializer(s.ModelSerializer):
    class Meta:
        model = Channel
        fields = ["id", "name", "points", "start_min", "end_min", "signal_unit", "area_unit"]


class SourceFileSerializer(s.ModelSerializer):
    id = s.IntegerField(source="raw_id")
    name = s.CharField(source="raw.name")
    sha256 = s.CharField(source="raw.sha256")

    class Meta:
        model = Source
        fields = ["id", "name", "sha256", "format"]


class InjectionSerializer(s.ModelSerializer):
    instrument = s.CharField(source="instrument.code")
    caution = Sentence(allow_null=True)
    channels = ChannelSerializer(many=True)
    files = SourceFileSerializer(source="sources", many=True)

    class Meta:
        model = Injection
        fields = [
            *("id", "instrument", "name", "injected_at", "time_source", "purpose", "caution"),
            *("channels", "files", "chromatograms"),
        ]


class ChromatogramSerializer(s.ModelSerializer):
    name = s.CharField(source="injection.name")
    injected_at = s.DateTimeField(source="injection.injected_at")
    method = s.CharField(source="method.key")
    method_version = s.IntegerField(source="method.number")
    revision = RevisionSerializer(source="current", allow_null=True)
    problem = Sentence(allow_null=True)

    class Meta:
        model = Chromatogram
        fields = [
            *("id", "injection", "name", "injected_at", "method", "method_version"),
            *("in_use", "revision", "problem"),
        ]


class TraceSerializer(s.Serializer):
    signal_unit = s.CharField()
    points = s.IntegerField(help_text="In the whole trace.")
    time_min = s.ListField(child=s.FloatField())
    signal = s.ListField(child=s.FloatField())


class RevisionQuery(s.Serializer):
    revision = s.IntegerField(min_value=1, required=False, help_text="An earlier revision's number.")


class TraceQuery(s.Serializer):
    start_min = Typed(required=False)
    end_min = Typed(required=False)
    most = s.IntegerField(
        min_value=10,
        max_value=1_000_000,
        default=1_000_000,
        help_text="Of more points than this, the lowest and highest of each stretch are sent.",
    )


class EditSerializer(s.Serializer):
    action = s.ChoiceField(list(editing.ACTIONS))
    peak = s.IntegerField(required=False)
    other = s.IntegerField(required=False, help_text="The peak to merge with.")
    start_min = Typed(required=False)
    end_min = Typed(required=False)
    baseline_start = Typed(required=False)
    baseline_end = Typed(required=False)
    at_min = Typed(required=False, help_text="Where to split.")
    name = s.CharField(required=False, allow_blank=True, max_length=300, help_text="Empty for no name.")

    def to_internal_value(self, data: Any) -> editing.Edit:
        values = super().to_internal_value(data)
        needed, optional = editing.ACTIONS[values["action"]]
        errors = {name: [gettext("This action needs a value here.")] for name in needed if name not in values}
        # A misspelt limit that was passed over would leave a wrong area.
        unknown = set(data) - {"action", *needed, *optional}
        errors |= {name: [gettext("This action does not take that.")] for name in unknown}
        if errors:
            raise s.ValidationError(errors)
        return editing.Edit(**values)


class OnRevisionSerializer(s.Serializer):
    revision = s.IntegerField(min_value=1, max_value=10**8, help_text="The number of the revision you saw.")


class ReasonedRevisionSerializer(OnRevisionSerializer):
    reason = s.CharField()


class PreviewSerializer(OnRevisionSerializer):
    edits = s.ListSerializer[Any](child=EditSerializer(), max_length=editing.MOST_EDITS)


class EditsSerializer(PreviewSerializer, ReasonedRevisionSerializer):
    pass


class CandidateSerializer(ReasonedRevisionSerializer):
    key = s.CharField()
    peaks = s.ListField(child=s.IntegerField(), max_length=20, help_text="Empty for none of them.")


class ChannelChoiceSerializer(s.Serializer):
    channel = s.IntegerField(min_value=1, max_value=LARGEST_ID)
    reason = s.CharField(default="", allow_blank=True)


class RetentionChoiceSerializer(OnRevisionSerializer):
    peaks = s.DictField(child=s.ListField(child=s.IntegerField(), max_length=20), help_text="Numbers by key.")


class RetentionTableSerializer(s.ModelSerializer):
    instrument = s.CharField(source="instrument.code")
    column = s.CharField(source="column.code", allow_null=True)
    method = s.CharField(source="method_key")
    times = s.DictField(child=s.ListField(child=s.FloatField()))

    class Meta:
        model = RetentionTable
        fields = ["id", "instrument", "column", "method", "since", "times", "read_from"]


class BatchSerializer(s.Serializer):
    chromatograms = s.ListField(
        child=s.IntegerField(min_value=1, max_value=LARGEST_ID), max_length=MOST_IN_A_BATCH
    )
    reason = s.CharField()


class ReprocessingSerializer(s.ModelSerializer):
    author = s.CharField(source="author.username")
    done = s.IntegerField()
    total = s.IntegerField()

    class Meta:
        model = Reprocessing
        fields = ["id", "author", "reason", "asked_at", "done", "total"]


class AreaChangeSerializer(s.Serializer):
    key = s.CharField(help_text="Empty for all peaks together.")
    before = Exact(allow_null=True)
    after = Exact(allow_null=True)
    change_pct = Exact(allow_null=True)


class ReprocessedSerializer(s.ModelSerializer):
    before = s.IntegerField(source="before.number", allow_null=True)
    after = s.IntegerField(source="after.number", allow_null=True)
    why = Sentence(allow_null=True)
    changes = s.SerializerMethodField()

    class Meta:
        model = Reprocessed
        fields = ["chromatogram", "outcome", "why", "before", "after", "changes"]

    @extend_schema_field(AreaChangeSerializer(many=True))
    def get_changes(self, item: Reprocessed) -> Any:
        return AreaChangeSerializer(reprocessing.changes(item), many=True).data
